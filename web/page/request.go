package page

import (
	"net/http"

	"github.com/labstack/echo/v4"

	"meterbook/billing"
	"meterbook/store"
	"meterbook/views/locale"
	"meterbook/views/ui"
)

// newContext authenticates a request and loads what every page shows. Even with an error, the context can show a page.
func (s *Site) newContext(ec echo.Context, rule Rule) (*Context, error) {
	request := ec.Request()
	p := &ui.Page{URL: request.URL, Typed: request.Form, Framed: isFramed(ec)}
	p.CSRF, _ = ec.Get("csrf").(string)
	c := &Context{Context: ec, Site: s, Ctx: request.Context(), Page: p, status: http.StatusOK}
	setSecurityHeaders(ec.Response().Header(), s.isSecure())
	p.Locale = locale.New(c.language(), "", nil)

	user, err := c.identify()
	if err != nil {
		return c, err
	}
	if c.Account == "" { // These reads have priority, so that signing in never waits for reports.
		err = c.loadInstallation()
	} else {
		err = c.InSnapshot(c.loadInstallation, func() error { return c.loadAccount(user) })
	}
	if err != nil {
		return c, err
	}
	p.User = user
	p.CanAct = CustomerActs.allows(user) || StaffBills.allows(user) && !rule.isForCustomers()
	if err := c.applyPortalView(rule); err != nil {
		return c, err
	}
	c.allowFraming()
	if err := c.hidePrivatePlans(rule); err != nil {
		return c, err
	}
	p.Locale = locale.New(c.language(), p.User.Zone, p.Catalog.Zone(p.Account().Currency))
	if key := c.cookie(flashCookie); key != "" && request.Method == http.MethodGet {
		p.Flash = p.Known(key)
		c.setCookie(flashCookie, "", -1)
	}
	return c, nil
}

// identify returns the session's user, if there is one, and makes them the actor.
func (c *Context) identify() (billing.User, error) {
	token := c.Session()
	if token == "" {
		return billing.User{}, nil
	}
	user, found, err := c.Store.SessionUser(c.Ctx, token)
	if err != nil || !found {
		return billing.User{}, err
	}
	c.Account = user.Account
	c.Ctx = store.As(c.Ctx, store.Actor{
		Name: user.AuditName(), Account: user.Account, ReadOnly: user.Role == billing.Viewer,
		PortalLink: user.PortalLink != "",
	})
	return user, nil
}

func (c *Context) loadInstallation() error {
	status, err := c.Store.Status(c.Ctx)
	if err != nil {
		return err
	}
	p := c.Page
	p.Now = status.Now
	p.Sandbox = status.Sandbox
	p.Mail = status.Mail
	p.Catalog = status.Catalog
	p.ClockJump = status.ClockJump
	p.Brand = *status.Brand
	p.Seller, err = c.Store.Seller(c.Ctx)
	return err
}

// loadAccount loads a customer's account, and the others that they can switch to.
func (c *Context) loadAccount(user billing.User) (err error) {
	if c.Page.Outlook, err = c.Store.AccountStatus(c.Ctx, c.Account); err != nil || user.PortalLink != "" {
		return err
	}
	c.Page.Accounts, err = c.Store.Memberships(c.Ctx, c.Session())
	return err
}

// hidePrivatePlans gives the page the price books as its reader may see them, so that no template has to check. A public
// page looks the same to everyone.
func (c *Context) hidePrivatePlans(rule Rule) error {
	switch p := c.Page; {
	case !p.Catalog.HasPrivatePlans():
	case rule == Anyone || p.User.ID == 0:
		p.Catalog = p.Catalog.VisibleTo(nil)
	case c.Account != "":
		visible, err := c.Store.VisibleCatalog(c.Ctx)
		if err != nil {
			return err
		}
		p.Catalog = visible
	}
	return nil
}

func (c *Context) language() billing.Language {
	if locale.Has(c.Page.User.Language) {
		return c.Page.User.Language
	}
	chosen := billing.Language(c.cookie(languageCookie))
	if !locale.Has(chosen) {
		chosen = locale.Accepted(c.Request().Header.Get("Accept-Language"))
	}
	return chosen
}

// contentPolicy ends with the directive that says who may frame a page.
const contentPolicy = "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; " +
	"connect-src 'self'; form-action 'self'; base-uri 'none'; frame-ancestors "

func setSecurityHeaders(h http.Header, secure bool) {
	h.Set("Content-Security-Policy", contentPolicy+"'none'")
	h.Set("X-Content-Type-Options", "nosniff")
	h.Set("Referrer-Policy", "same-origin") // One-time links are in addresses.
	h.Set("Cache-Control", "no-store")
	h.Add("Vary", "HX-Request")
	if secure {
		h.Set("Strict-Transport-Security", "max-age=31536000")
	}
}
