package auth

import (
	"meterbook/billing"
	"meterbook/store/auth"
	view "meterbook/views/auth"
	"meterbook/web/page"
)

func mountAddress(r *page.Router) {
	r.GET("/security/address", page.SignedIn, addressForm)
	r.POST("/security/address", page.SignedIn, requestAddress)
	r.GET("/address/:token", page.SignedIn, confirmAddressForm)
	r.POST("/address/:token", page.SignedIn, confirmAddress)
}

func addressForm(c *page.Context) error {
	if c.Page.User.PortalLink != "" || !c.Page.Mail {
		return c.GoTo("/security")
	}
	return c.Show(view.ChangeAddress(c.Page))
}

func requestAddress(c *page.Context) error {
	if err := c.Store.RequestAddressChange(c.Ctx, auth.AddressChange{
		Session: c.Session(), Address: c.Text("email"), Password: c.FormValue("current"), Language: c.Page.Language,
		Client: c.Client(),
	}); err != nil {
		return c.Again(err, addressForm)
	}
	return c.Done("/security", "address.sent")
}

func confirmAddressForm(c *page.Context) error {
	email, err := c.Store.RequestedAddress(c.Ctx, c.Session(), page.ID[billing.Secret](c, "token"))
	if err != nil {
		return err
	}
	return c.Show(view.ConfirmAddress(c.Page, email))
}

func confirmAddress(c *page.Context) error {
	session, err := c.Store.ChangeAddress(c.Ctx, c.Session(), page.ID[billing.Secret](c, "token"))
	if err != nil {
		return c.Again(err, confirmAddressForm)
	}
	if err := c.Keep(session); err != nil {
		return err
	}
	return c.Done("/security", "address.changed")
}
