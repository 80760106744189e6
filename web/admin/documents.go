package admin

import (
	view "meterbook/views/admin"
	"meterbook/web/page"
	"meterbook/web/portal"
)

func mountDocuments(r *page.Router) {
	r.GET("/admin/customers/:id/invoices", page.StaffSees, withCustomer(customerInvoices))
	portal.MountPDFs(r, "/admin", page.StaffSees)
}

func customerInvoices(c *page.Context) error {
	list, err := c.Store.Invoices(c.Ctx, c.Account, c.Paging(true))
	if err != nil {
		return err
	}
	return c.Show(view.CustomerInvoicesPage(c.Page, list))
}
