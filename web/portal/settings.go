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
		a.Name = c.Text("name")
		a.Email = page.Field[billing.Email](c, "email")
		ReadTaxDetails(c, a)
	})
}

// ReadTaxDetails sets an account's postal address, country and tax id from a form. One without the country leaves that.
func ReadTaxDetails(c *page.Context, a *billing.Account) {
	a.Address = c.Text("address")
	a.TaxID = c.Text("tax_id")
	if c.Page.Typed.Has("country") {
		a.Country = page.Field[billing.Country](c, "country")
	}
}

func saveWarnings(c *page.Context) (err error) {
	var threshold money.Amount
	if c.Text("threshold") != "" {
		if threshold, err = c.Money("threshold"); err != nil {
			return c.Again(err, showSettings)
		}
	}
	return saveSettings(c, func(a *billing.Account) {
		a.Threshold = threshold
		a.Language = page.Field[billing.Language](c, "mail_language")
	})
}

// SavePreferences returns a handler that saves the user's language and time zone, and redirects to the form's path.
func SavePreferences(form page.Handler, path string) page.Handler {
	return func(c *page.Context) error {
		user := c.Page.User
		user.Language = page.Field[billing.Language](c, "language")
		user.Zone = c.Text("zone")
		if err := c.Store.SetPreferences(c.Ctx, user); err != nil {
			return c.Again(err, form)
		}
		c.RememberLanguage(user.Language) // An earlier choice would hide the browser's.
		return c.Done(path, "saved")
	}
}
