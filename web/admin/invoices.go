package admin

import (
	"meterbook/billing"
	"meterbook/billing/invoice"
	view "meterbook/views/admin"
	"meterbook/web/page"
)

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
