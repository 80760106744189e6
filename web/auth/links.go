package auth

import (
	"strconv"

	"github.com/a-h/templ"
	"github.com/labstack/echo/v4"

	"meterbook/billing"
	"meterbook/billing/money"
	"meterbook/store/auth"
	view "meterbook/views/auth"
	"meterbook/views/ui"
	"meterbook/web/page"
)

// mountLinks adds the routes of one-time links. A GET only shows a form, so a mail scanner does not use a link up.
func mountLinks(r *page.Router) {
	for _, purpose := range []billing.LinkPurpose{billing.ResetLink, billing.RegistrationLink} {
		r.GET("/"+string(purpose), page.Anyone, linkRequest(purpose).form)
		r.POST("/"+string(purpose), page.Anyone, linkRequest(purpose).submit)
	}
	for purpose, redeem := range map[billing.LinkPurpose]redeemer{
		billing.InvitationLink: accept, billing.ResetLink: reset, billing.RegistrationLink: register,
	} {
		l := link{purpose, redeem}
		r.GET("/"+string(purpose)+"/:token", page.Anyone, l.form)
		r.POST("/"+string(purpose)+"/:token", page.Anyone, l.submit)
	}
	r.POST("/invitation/:token/join", page.SignedIn, join)
}

// linkRequest is the form that asks for a one-time link by mail.
type linkRequest billing.LinkPurpose

func (a linkRequest) check(c *page.Context) error {
	options, err := c.Store.SignInOptions(c.Ctx)
	if err == nil && billing.LinkPurpose(a) == billing.RegistrationLink && (!options.Registration || c.Mailer == nil) {
		return echo.ErrNotFound
	}
	return err
}

func (a linkRequest) form(c *page.Context) error {
	if err := a.check(c); err != nil {
		return err
	}
	if billing.LinkPurpose(a) == billing.RegistrationLink && len(c.Page.Accounts) > 0 {
		return c.GoTo(ui.Link("/accounts", nil, "next", c.Next("")))
	}
	if c.Mailer == nil {
		return c.Show(view.NoReset(c.Page))
	}
	return c.Show(view.Ask(c.Page, billing.LinkPurpose(a)))
}

func (a linkRequest) submit(c *page.Context) error {
	if a.check(c) != nil || c.Mailer == nil {
		return a.form(c)
	}
	if err := c.Store.MailLink(c.Ctx, auth.LinkRequest{
		Purpose: billing.LinkPurpose(a), Address: c.Text("email"), Language: c.Page.Language, Client: c.Client(),
		Next: c.Next(""),
	}); err != nil {
		return c.Again(err, a.form)
	}
	return c.Show(view.Asked(c.Page, billing.LinkPurpose(a)))
}

// redeemer uses up a one-time link, and returns the session that it grants.
type redeemer func(*page.Context, auth.LinkSubmission) (auth.Session, error)

type link struct {
	purpose billing.LinkPurpose
	redeem  redeemer
}

func (l link) form(c *page.Context) error {
	token := page.ID[billing.Secret](c, "token")
	opened, choices, err := c.Store.OpenLink(c.Ctx, l.purpose, token)
	if err != nil {
		return err
	}
	if opened.Next != "" {
		c.Page.Typed.Set("next", opened.Next)
	}
	options, err := c.Store.SignInOptions(c.Ctx)
	switch {
	case err != nil:
		return err
	case l.purpose == billing.InvitationLink:
		return invitationForm(c, choices[0], options.Provider.Name)
	case l.purpose == billing.ResetLink:
		return c.Show(view.Reset(c.Page, choices))
	case !options.Registration:
		return echo.ErrNotFound
	}
	return showRegistration(c, view.Register(c.Page, opened))
}

// showRegistration sends a page with the form for a new account, which asks for more if there are tax rules.
func showRegistration(c *page.Context, form templ.Component) error {
	rules, err := c.Store.TaxRules(c.Ctx)
	if err != nil {
		return err
	}
	c.Page.HasTaxRules = len(rules) > 0
	return c.Show(form)
}

func (l link) submit(c *page.Context) error {
	session, err := l.redeem(c, auth.LinkSubmission{
		Link: page.ID[billing.Secret](c, "token"), Password: c.FormValue("password"), Client: c.Client(),
	})
	if err != nil {
		return c.Again(err, l.form)
	}
	return c.SignIn(session, c.Next(page.Home(session.User)))
}

func accept(c *page.Context, a auth.LinkSubmission) (auth.Session, error) {
	return c.Store.AcceptInvitation(c.Ctx, a)
}

func reset(c *page.Context, a auth.LinkSubmission) (auth.Session, error) {
	user, _ := strconv.ParseInt(c.Text("user"), 10, 64) // The store refuses a user that the link does not offer.
	return c.Store.ResetPassword(c.Ctx, a, billing.UserID(user), c.Text("code"))
}

func register(c *page.Context, a auth.LinkSubmission) (auth.Session, error) {
	return c.Store.RegisterWith(c.Ctx, a, registration(c))
}

// registration reads the details of a new account, for a newcomer or a signed-in user.
func registration(c *page.Context) auth.Registration {
	return auth.Registration{
		Name: c.Text("name"), Currency: page.Field[money.Currency](c, "currency"), Language: c.Page.Language,
		Address: c.Text("address"), Country: page.Field[billing.Country](c, "country"), TaxID: c.Text("tax_id"),
	}
}
