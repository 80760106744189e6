package admin

import (
	view "meterbook/views/admin"
	"meterbook/web/page"
	"meterbook/web/portal"
)

func mountDocuments(r *page.Router) {
	r.GET("/admin/customers/:id/invoices", page.StaffSees, ofCustomer(customerInvoices))
	portal.MountPDFs(r, "/admin", page.StaffSees)
	r.GET("/admin/preferences", page.StaffSees, preferencesForm)
	r.POST("/admin/preferences", page.StaffSees, portal.SavePreferences(preferencesForm, "/admin/preferences"))
}

func customerInvoices(c *page.Context) error {
	list, err := c.Store.Invoices(c.Ctx, c.Account, c.Paging(true))
	if err != nil {
		return err
	}
	return c.Show(view.CustomerInvoicesPage(c.Page, list))
}

func preferencesForm(c *page.Context) error { return c.Show(view.PreferencesPage(c.Page)) }
