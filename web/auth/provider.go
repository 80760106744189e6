package auth

import (
	"crypto/subtle"
	"fmt"
	"log/slog"
	"net/url"

	"github.com/labstack/echo/v4"

	"meterbook/billing"
	"meterbook/jobs/sso"
	"meterbook/store"
	"meterbook/store/auth"
	view "meterbook/views/auth"
	"meterbook/views/ui"
	"meterbook/web/page"
)

const callbackPath = "/login/oidc/callback"

func callbackURL(c *page.Context) string { return c.PublicURL.JoinPath(callbackPath).String() }

// providerFailed logs the cause and returns a general error, since the visitor is not authenticated yet.
func providerFailed(c *page.Context, cause error) error {
	slog.WarnContext(c.Ctx, "a sign-in through the provider failed", "error", cause)
	return billing.Invalidf("", "the identity provider did not sign you in; try again")
}

func provider(c *page.Context) (billing.Provider, error) {
	options, err := c.Store.SignInOptions(store.Privileged(c.Ctx)) // With the client secret.
	if err == nil && options.Provider.Issuer == "" {
		err = echo.ErrNotFound
	}
	return options.Provider, err
}

func discover(c *page.Context) (client *sso.Client, name string, err error) {
	p, err := provider(c)
	if err != nil {
		return nil, "", err
	}
	if err := c.Store.ThrottleProviderRequest(c.Ctx, c.Client()); err != nil {
		return nil, "", err
	}
	if client, err = sso.Discover(c.Ctx, p, callbackURL(c)); err != nil {
		return nil, "", providerFailed(c, err)
	}
	return client, p.Name, nil
}

// redirectToProvider sends the browser to the identity provider, and keeps the flow's state in a cookie. The Content
// Security Policy forbids redirecting a form to another site, so the response is a page with a Refresh header.
func redirectToProvider(c *page.Context, flow url.Values, form page.Handler) error {
	client, name, err := discover(c)
	if err != nil {
		return c.Again(err, form)
	}
	trip, address := client.Begin()
	flow.Set("state", trip.State)
	flow.Set("nonce", trip.Nonce)
	flow.Set("verifier", trip.Verifier)
	c.Carry(flow)
	c.Response().Header().Set("Refresh", "0; url="+address)
	return c.Show(view.Leaving(c.Page, name, address))
}

// toProvider starts a sign-in at the provider. It is a POST, so that no other site can make someone accept an
// invitation.
func (l login) toProvider(c *page.Context) error {
	return redirectToProvider(c, url.Values{"next": {c.Next("")}, "invitation": {c.Text("invitation")}}, l.form)
}

func connectForm(c *page.Context) error {
	p, err := provider(c)
	if err != nil {
		return err
	}
	return c.Show(view.Connect(c.Page, p.Name))
}

// borrowsSignIn reports whether a session is a portal link's, under a user who has credentials of their own.
func borrowsSignIn(u billing.User) bool { return u.PortalLink != "" && u.SignsIn() }

func connect(c *page.Context) error {
	if u := c.Page.User; u.HasPassword || borrowsSignIn(u) {
		if err := c.Store.ConfirmPassword(c.Ctx, confirmation(c)); err != nil {
			return c.Again(err, connectForm)
		}
	}
	return redirectToProvider(c, url.Values{"next": {"/security"}, "connect": {fmt.Sprint(c.Page.User.ID)}}, connectForm)
}

func (l login) fromProvider(c *page.Context) error {
	flow := c.Carried()
	form := l.form
	c.Page.Typed = url.Values{"next": flow["next"]}
	c.Page.URL = &url.URL{Path: "/login"}
	if flow.Has("connect") && c.Page.User.ID != 0 {
		form = security
	}
	id, err := identify(c, flow)
	if err != nil {
		return c.Again(err, form)
	}
	ctx := store.Privileged(c.Ctx) // The identity has been checked, whoever the browser was signed in as.
	var session auth.Session
	var registration billing.Secret
	switch invitation := billing.Secret(flow.Get("invitation")); {
	case invitation != "":
		session, err = c.Store.AcceptInvitationAs(ctx, id, invitation)
	case !flow.Has("connect"):
		session, registration, err = c.Store.SignInAs(ctx, id)
	case flow.Get("connect") == fmt.Sprint(c.Page.User.ID) && !borrowsSignIn(c.Page.User):
		session, err = c.Store.ConnectIdentity(ctx, id, c.Page.User.ID)
	default:
		err = errStartAgain
	}
	if err != nil {
		return c.Again(err, form)
	} else if registration != "" {
		return c.GoTo(ui.Link("/register/"+string(registration), nil, "next", c.Next("")))
	}
	return finishSignIn(c, session)
}

func identify(c *page.Context, flow url.Values) (billing.Identity, error) {
	trip := sso.Trip{State: flow.Get("state"), Nonce: flow.Get("nonce"), Verifier: flow.Get("verifier")}
	if trip.State == "" || subtle.ConstantTimeCompare([]byte(trip.State), []byte(c.QueryParam("state"))) != 1 {
		return billing.Identity{}, errStartAgain
	}
	if refusal := c.QueryParam("error"); refusal != "" {
		return billing.Identity{}, providerFailed(c, fmt.Errorf("it answered %.60q", refusal))
	}
	client, _, err := discover(c)
	if err != nil {
		return billing.Identity{}, err
	}
	id, err := client.Finish(c.Ctx, trip, c.QueryParam("code"))
	if err != nil {
		return id, providerFailed(c, err)
	}
	return id, nil
}
