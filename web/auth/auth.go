// Package auth lets people in and out.
package auth

import (
	"meterbook/billing"
	view "meterbook/views/auth"
	"meterbook/web/page"
)

// Mount adds the routes. A demo has hints, which its sign-in page offers.
func Mount(r *page.Router, hints []view.Hint) {
	l := login{hints}
	r.GET("/login", page.Anyone, l.form)
	r.POST("/login", page.Anyone, l.submit)
	r.POST("/logout", page.Anyone, logout)
	r.GET("/link/:token", page.Anyone, followLink)
	r.GET("/setup/:token", page.Anyone, setupForm)
	r.POST("/setup/:token", page.Anyone, setUp)
	r.POST("/language", page.Anyone, setLanguage)
}

type login struct{ hints []view.Hint }

func (l login) form(c *page.Context) error { return c.Show(view.Login(c.Page, c.Next(""), l.hints)) }

func (l login) submit(c *page.Context) error {
	session, err := c.Store.SignIn(c.Ctx, c.Text("email"), c.FormValue("password"), c.RealIP())
	if err != nil {
		return c.Again(err, l.form)
	}
	return c.SignIn(session, c.Next(page.Home(session.User)))
}

func logout(c *page.Context) error {
	if err := c.SignOut(); err != nil {
		return err
	}
	return c.GoTo("/login")
}

func followLink(c *page.Context) error {
	session, err := c.Store.FollowPortalLink(c.Ctx, page.ID[billing.Secret](c, "token"))
	if err != nil {
		return err
	}
	return c.SignIn(session, c.Next("/"))
}

func setupForm(c *page.Context) error {
	if err := c.Store.CheckSetupLink(c.Ctx, page.ID[billing.Secret](c, "token")); err != nil {
		return err
	}
	return c.Show(view.Setup(c.Page))
}

func setUp(c *page.Context) error {
	session, err := c.Store.SetUp(c.Ctx, page.ID[billing.Secret](c, "token"), page.Field[billing.Email](c, "email"), c.FormValue("password"))
	if err != nil {
		return c.Again(err, setupForm)
	}
	return c.SignIn(session, "/admin")
}

func setLanguage(c *page.Context) error {
	user := c.Page.User
	if user.Language = page.Field[billing.Language](c, "language"); user.ID != 0 {
		if err := c.Store.SetPreferences(c.Ctx, user); err != nil {
			return err
		}
	}
	c.RememberLanguage(user.Language)
	return c.GoTo(c.Next("/"))
}
