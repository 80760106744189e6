package admin

import (
	"meterbook/billing"
	"meterbook/billing/invoice"
	view "meterbook/views/admin"
	"meterbook/web/page"
	"meterbook/web/portal"
)

func mountDocuments(r *page.Router) {
	r.GET("/admin/invoices", page.StaffSees, allInvoices)
	r.GET("/admin/customers/:id/invoices", page.StaffSees, withCustomer(customerInvoices))
	portal.MountPDFs(r, "/admin", page.StaffSees)
	r.GET("/admin/invoices/:id", page.StaffSees, showInvoice)
	r.GET("/admin/invoices/:id/bills", page.StaffSees, listInvoiceCharges)
	portal.MountInvoiceFiles(r, "/admin", page.StaffSees)
}

func showInvoice(c *page.Context) error {
	v, err := portal.LoadInvoice(c)
	if err != nil {
		return err
	}
	return showForCustomer(c, v.Account, view.InvoicePage(c.Page, v))
}

func listInvoiceCharges(c *page.Context) error {
	list, err := portal.LoadInvoiceCharges(c)
	if err != nil {
		return err
	}
	return showForCustomer(c, list.Invoice.Account, view.InvoiceChargesPage(c.Page, list))
}

func customerInvoices(c *page.Context) error {
	list, err := c.Store.Invoices(c.Ctx, c.Account, c.Paging(true))
	if err != nil {
		return err
	}
	return c.Show(view.CustomerInvoicesPage(c.Page, list))
}

func allInvoices(c *page.Context) error {
	f, err := invoice.ParseFilter(c.Text("month"), c.Text("status"))
	if c.SetFormError(err) {
		return c.Show(view.InvoicesPage(c.Page, billing.Page[invoice.Invoice]{}, nil))
	}
	list, err := c.Store.FindInvoices(c.Ctx, f, c.Paging(true))
	if err != nil {
		return err
	}
	totals, err := c.Store.InvoiceTotals(c.Ctx, f)
	if err != nil {
		return err
	}
	return c.Show(view.InvoicesPage(c.Page, list, totals))
}
