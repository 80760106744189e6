package portal

import (
	"meterbook/billing"
	view "meterbook/views/portal"
	"meterbook/web/internal/printable"
	"meterbook/web/page"
)

func mountDocuments(r *page.Router) {
	r.GET("/invoices", page.CustomerSees, listInvoices)
	MountPDFs(r, "", page.CustomerSees)
	mountInvoice(r)
}

// MountPDFs adds the PDF downloads of bills, orders and invoices under a path prefix.
func MountPDFs(r *page.Router, prefix string, rule page.Rule) {
	r.GET(prefix+"/bills/:id/pdf", rule, sendPDF(printable.Bill))
	r.GET(prefix+"/orders/:id/pdf", rule, sendPDF(printable.Order))
	r.GET(prefix+"/invoices/:id/pdf", rule, sendPDF(printable.Invoice))
}

func listInvoices(c *page.Context) error {
	list, err := c.Store.Invoices(c.Ctx, c.Account, c.Paging(true))
	if err != nil {
		return err
	}
	return c.Show(view.InvoicesPage(c.Page, list))
}

func sendPDF[ID printable.ID](load printable.Loader[ID]) page.Handler {
	return func(c *page.Context) error {
		document, err := load(c.Ctx, c.Store, billing.ParseSerial[ID](c.Param("id")))
		if err != nil {
			return err
		}
		return document.Send(c.Context, c.Page.Locale, c.Page.Catalog, c.Page.Brand, c.Page.Seller)
	}
}
