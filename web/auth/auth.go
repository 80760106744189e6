// Package auth has the handlers for signing in and out, registration, credentials and teams.
package auth

import (
	"cmp"
	"net/url"

	"meterbook/billing"
	"meterbook/store/auth"
	view "meterbook/views/auth"
	"meterbook/web/page"
)

// Mount adds the routes. The hints are the demo's sign-ins, which the sign-in page offers.
func Mount(r *page.Router, hints []view.Hint) {
	l := login{hints}
	r.GET("/login", page.Anyone, l.form)
	r.POST("/login", page.Anyone, l.submit)
	r.POST("/login/code", page.Anyone, l.code)
	r.POST("/login/oidc", page.Anyone, l.toProvider)
	r.GET(callbackPath, page.Anyone, l.fromProvider)
	r.POST("/logout", page.Anyone, logout)
	r.GET("/link/:token", page.Anyone, followLink)
	r.GET("/setup/:token", page.Anyone, setupForm)
	r.POST("/setup/:token", page.Anyone, setUp)
	r.POST("/language", page.Anyone, setLanguage)
	mountLinks(r)
	mountSecurity(r)
	mountAddress(r)
	mountAccounts(r)
	mountOptions(r)
	unchanged := func(h page.Handler) page.Handler { return h }
	MountTeam(r, "/team", page.CustomerSees, page.CustomerActs, unchanged)
	MountTeam(r, "/admin/staff", page.StaffOwns, page.StaffOwns, unchanged)
}

type login struct{ hints []view.Hint }

func (l login) form(c *page.Context) error {
	options, err := c.Store.SignInOptions(c.Ctx)
	if err != nil {
		return err
	}
	methods := view.SignInMethods{
		Provider: options.Provider.Name, Registration: options.Registration && c.Mailer != nil, Hints: l.hints,
	}
	return c.Show(view.Login(c.Page, c.Next(""), methods))
}

func (l login) submit(c *page.Context) error {
	session, err := c.Store.SignIn(c.Ctx, c.Text("email"), c.FormValue("password"), c.Client())
	if err != nil {
		return c.Again(err, l.form)
	}
	return finishSignIn(c, session)
}

// finishSignIn starts a session, or first asks for a two-step code.
func finishSignIn(c *page.Context, session auth.Session) error {
	if session.NeedsCode {
		c.Page.URL = &url.URL{Path: "/login"} // Where a change of language leads back to.
		return c.Show(view.SecondStep(c.Page, session.Token, c.Next("")))
	}
	return c.SignIn(session, c.Next(page.Home(session.User)))
}

func (l login) code(c *page.Context) error {
	token := page.Field[billing.Secret](c, "token")
	session, err := c.Store.FinishSignIn(c.Ctx, token, c.Text("code"))
	if billing.CodeOf(err) == billing.NotFound {
		return c.Again(errStartAgain, l.form)
	} else if c.SetFormError(err) {
		session = auth.Session{Token: token, NeedsCode: true}
	} else if err != nil {
		return err
	}
	return finishSignIn(c, session)
}

var errStartAgain = billing.Invalidf("", "the sign-in timed out or was started in another browser; try again")

func logout(c *page.Context) error {
	if err := c.SignOut(); err != nil {
		return err
	}
	return c.Leave("/login")
}

func followLink(c *page.Context) error {
	session, err := c.Store.FollowPortalLink(c.Ctx, page.ID[billing.Secret](c, "token"))
	if err != nil {
		return err
	}
	return c.SignIn(session, c.Next(cmp.Or(session.Next, "/")))
}

func setupForm(c *page.Context) error {
	if err := c.Store.CheckSetupLink(c.Ctx, page.ID[billing.Secret](c, "token")); err != nil {
		return err
	}
	return c.Show(view.Setup(c.Page))
}

func setUp(c *page.Context) error {
	session, err := c.Store.SetUp(c.Ctx, page.ID[billing.Secret](c, "token"), page.Field[billing.Email](c, "email"),
		c.FormValue("password"))
	if err != nil {
		return c.Again(err, setupForm)
	}
	return c.SignIn(session, "/admin/start")
}

func setLanguage(c *page.Context) error {
	user := c.Page.User
	user.Language = page.Field[billing.Language](c, "language")
	if user.ID != 0 && user.OwnsPreferences() {
		if err := c.Store.SetPreferences(c.Ctx, user); err != nil {
			return err
		}
	}
	c.RememberLanguage(user.Language)
	return c.GoTo(c.Next("/"))
}
