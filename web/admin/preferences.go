package admin

import (
	view "meterbook/views/admin"
	"meterbook/web/page"
	"meterbook/web/portal"
)

func mountPreferences(r *page.Router) {
	r.GET("/admin/preferences", page.StaffSees, preferencesForm)
	r.POST("/admin/preferences", page.StaffSees, portal.SavePreferences(preferencesForm, "/admin/preferences"))
}

func preferencesForm(c *page.Context) error { return c.Show(view.PreferencesPage(c.Page)) }
