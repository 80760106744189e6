package auth

import (
	"meterbook/billing"
	"meterbook/jobs/sso"
	view "meterbook/views/auth"
	"meterbook/web/page"
)

const optionsPath = "/admin/sign-in"

func mountOptions(r *page.Router) {
	r.GET(optionsPath, page.StaffOwns, showOptions)
	r.POST(optionsPath+"/registration", page.StaffOwns, setRegistration)
	r.POST(optionsPath+"/sign-up-url", page.StaffOwns, func(c *page.Context) error {
		return afterSave(c, c.Store.SetSignUpURL(c.Ctx, c.Text("sign_up_url")))
	})
	r.POST(optionsPath+"/provider", page.StaffOwns, setProvider)
	r.POST(optionsPath+"/provider/remove", page.StaffOwns, func(c *page.Context) error {
		return afterSave(c, c.Store.SetProvider(c.Ctx, billing.Provider{}))
	})
}

func showOptions(c *page.Context) error {
	options, err := c.Store.SignInOptions(c.Ctx)
	if err != nil {
		return err
	}
	options.Provider.ClientSecret = ""
	return c.Show(view.Options(c.Page, options, callbackURL(c)))
}

func afterSave(c *page.Context, err error) error {
	if err != nil {
		return c.Again(err, showOptions)
	}
	return c.Done(optionsPath, "saved")
}

func setRegistration(c *page.Context) error {
	return afterSave(c, c.Store.SetRegistration(c.Ctx, c.Text("open") != ""))
}

// setProvider runs OIDC discovery before it saves, so that a mistyped issuer disconnects nobody.
func setProvider(c *page.Context) error {
	p := billing.Provider{
		Name: c.Text("name"), Issuer: c.Text("issuer"), ClientID: c.Text("client_id"),
		ClientSecret: page.Field[billing.Secret](c, "client_secret"), TrustEmail: c.Text("trust_email") != "",
	}
	if _, err := sso.Discover(c.Ctx, p, callbackURL(c)); err != nil {
		return afterSave(c, err)
	}
	return afterSave(c, c.Store.SetProvider(c.Ctx, p))
}
