package portal

import (
	"net/http"

	"github.com/labstack/echo/v4"

	"meterbook/billing"
	"meterbook/billing/invoice"
	"meterbook/views/documents"
	view "meterbook/views/portal"
	"meterbook/web/page"
)

func mountDocuments(r *page.Router) {
	r.GET("/invoices", page.CustomerSees, listInvoices)
	MountPDFs(r, "", page.CustomerSees)
}

// MountPDFs adds the PDFs of bills, orders and invoices below a path.
func MountPDFs(r *page.Router, below string, rule page.Rule) {
	r.GET(below+"/bills/:id/pdf", rule, sendPDF(billPDF))
	r.GET(below+"/orders/:id/pdf", rule, sendPDF(orderPDF))
	r.GET(below+"/invoices/:id/pdf", rule, sendPDF(invoicePDF))
}

func listInvoices(c *page.Context) error {
	list, err := c.Store.Invoices(c.Ctx, c.Account, c.Paging(true))
	if err != nil {
		return err
	}
	return c.Show(view.InvoicesPage(c.Page, list))
}

func sendPDF(write func(*page.Context) (documents.PDF, error)) page.Handler {
	return func(c *page.Context) error {
		file, err := write(c)
		if err != nil {
			return err
		}
		c.Response().Header().Set(echo.HeaderContentDisposition, file.Disposition())
		return c.Blob(http.StatusOK, documents.PDFType, file.Content)
	}
}

func partiesOf(c *page.Context, id billing.AccountID) (invoice.Parties, error) {
	a, err := c.Store.Account(c.Ctx, id)
	return invoice.Between(c.Page.Seller, a), err
}

func billPDF(c *page.Context) (documents.PDF, error) {
	b, err := c.Store.Bill(c.Ctx, billing.ParseSerial[billing.BillID](c.Param("id")))
	if err != nil {
		return documents.PDF{}, err
	}
	parties, err := partiesOf(c, b.Account)
	if err != nil {
		return documents.PDF{}, err
	}
	return documents.BillPDF(c.Page.Locale, c.Page.Catalog, b, parties)
}

func orderPDF(c *page.Context) (documents.PDF, error) {
	o, err := c.Store.Order(c.Ctx, billing.ParseSerial[billing.OrderID](c.Param("id")))
	if err != nil {
		return documents.PDF{}, err
	}
	parties, err := partiesOf(c, o.Account)
	if err != nil {
		return documents.PDF{}, err
	}
	return documents.OrderPDF(c.Page.Locale, c.Page.Catalog, o, parties)
}

func invoicePDF(c *page.Context) (documents.PDF, error) {
	v, err := c.Store.Invoice(c.Ctx, billing.ParseSerial[billing.InvoiceID](c.Param("id")))
	if err != nil {
		return documents.PDF{}, err
	}
	return documents.InvoicePDF(c.Page.Locale, c.Page.Catalog, v)
}
