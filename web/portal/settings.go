package portal

import (
	"meterbook/billing"
	"meterbook/billing/money"
	view "meterbook/views/portal"
	"meterbook/web/page"
)

func mountSettings(r *page.Router) {
	r.GET("/settings", page.CustomerSees, showSettings)
	r.POST("/settings/details", page.CustomerActs, saveDetails)
	r.POST("/settings/notices", page.CustomerActs, saveWarnings)
	r.POST("/settings/preferences", page.CustomerSees, SavePreferences(showSettings, "/settings"))
}

func showSettings(c *page.Context) error { return c.Show(view.SettingsPage(c.Page)) }

func saveSettings(c *page.Context, edit func(*billing.Account)) error {
	if _, err := c.Store.EditAccount(c.Ctx, c.Account, edit); err != nil {
		return c.Again(err, showSettings)
	}
	return c.Done("/settings", "saved")
}

func saveDetails(c *page.Context) error {
	return saveSettings(c, func(a *billing.Account) {
		a.Name, a.Email, a.Address, a.TaxID = c.Text("name"), page.Field[billing.Email](c, "email"), c.Text("address"), c.Text("tax_id")
	})
}

func saveWarnings(c *page.Context) (err error) {
	var threshold money.Amount
	if c.Text("threshold") != "" {
		if threshold, err = c.Money("threshold"); err != nil {
			return c.Again(err, showSettings)
		}
	}
	return saveSettings(c, func(a *billing.Account) {
		a.Threshold, a.Language = threshold, page.Field[billing.Language](c, "mail_language")
	})
}

// SavePreferences takes the user's language and time zone from a form that is at a path.
func SavePreferences(form page.Handler, path string) page.Handler {
	return func(c *page.Context) error {
		user := c.Page.User
		user.Language, user.Zone = page.Field[billing.Language](c, "language"), c.Text("zone")
		if err := c.Store.SetPreferences(c.Ctx, user); err != nil {
			return c.Again(err, form)
		}
		c.RememberLanguage(user.Language) // An earlier choice would hide the browser's.
		return c.Done(path, "saved")
	}
}
