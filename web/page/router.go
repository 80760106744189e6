package page

import (
	"errors"
	"net/http"

	"github.com/labstack/echo/v4"
	"github.com/labstack/echo/v4/middleware"

	"meterbook/billing"
	"meterbook/billing/book"
	"meterbook/store"
	"meterbook/views/locale"
	"meterbook/views/ui"
)

const (
	maxFormBytes = 1 << 20
	// maxBookFormBytes has room for the largest price book, percent-encoded.
	maxBookFormBytes = 4 * book.MaxBytes
)

// Router adds pages to a site.
type Router struct {
	echo *echo.Echo
	site *Site
	csrf echo.MiddlewareFunc
}

// NewRouter returns a router that adds pages to e. It also installs e's error handler.
func NewRouter(e *echo.Echo, site *Site) *Router {
	e.HTTPErrorHandler = site.fail
	return &Router{echo: e, site: site, csrf: middleware.CSRFWithConfig(middleware.CSRFConfig{
		TokenLookup: "form:csrf", CookieName: "meterbook_csrf", CookiePath: "/", CookieHTTPOnly: true,
		CookieSecure: site.isSecure(), CookieSameSite: http.SameSiteLaxMode, CookieMaxAge: yearSeconds,
		// In a frame there is no session to protect, and no cookie to hold a token.
		Skipper:      isFramed,
		ErrorHandler: func(error, echo.Context) error { return echo.ErrForbidden },
	})}
}

// GET adds a page.
func (r *Router) GET(path string, rule Rule, h Handler) {
	r.add(http.MethodGet, path, rule, h, maxFormBytes)
}

// POST adds a form's action.
func (r *Router) POST(path string, rule Rule, h Handler) {
	r.add(http.MethodPost, path, rule, h, maxFormBytes)
}

// POSTBook adds the action of a form that can hold as much text as a price book.
func (r *Router) POSTBook(path string, rule Rule, h Handler) {
	r.add(http.MethodPost, path, rule, h, maxBookFormBytes)
}

// add names each route after its rule, so that a test can walk the table.
func (r *Router) add(method, path string, rule Rule, h Handler, maxBytes int64) {
	limitForm := func(next echo.HandlerFunc) echo.HandlerFunc { return readForm(next, maxBytes) }
	r.echo.Add(method, path, func(ec echo.Context) error {
		c, err := r.site.newContext(ec, rule)
		switch user := c.Page.User; {
		case err != nil:
			return err
		case user.ID == 0 && rule != Anyone:
			return c.toLogin()
		case c.isForOtherAccount(rule):
			return c.answerForOtherAccount()
		case rule.allows(user), c.Page.Viewing && rule == CustomerSees && method == http.MethodGet:
			return h(c)
		case path == "/":
			return c.GoTo(Home(user))
		}
		return echo.ErrForbidden
	}, serveInFrames, limitForm, r.csrf).Name = string(rule)
}

func readForm(next echo.HandlerFunc, maxBytes int64) echo.HandlerFunc {
	return func(c echo.Context) error {
		c.Request().Body = http.MaxBytesReader(c.Response(), c.Request().Body, maxBytes)
		_, err := c.FormParams()
		if _, tooLarge := errors.AsType[*http.MaxBytesError](err); tooLarge {
			return echo.ErrStatusRequestEntityTooLarge
		} else if err != nil {
			return echo.ErrBadRequest
		}
		return next(c)
	}
}

func (c *Context) toLogin() error {
	if next := c.Request().URL.RequestURI(); c.Request().Method == http.MethodGet && next != "/" {
		return c.Leave(ui.Link("/login", nil, "next", next))
	}
	return c.Leave("/login")
}

// newContext authenticates a request and loads what every page shows. Even with an error, the context can show a page.
func (s *Site) newContext(ec echo.Context, rule Rule) (*Context, error) {
	request := ec.Request()
	p := &ui.Page{URL: request.URL, Typed: request.Form, Framed: isFramed(ec)}
	p.CSRF, _ = ec.Get("csrf").(string)
	c := &Context{Context: ec, Site: s, Ctx: request.Context(), Page: p, status: http.StatusOK}
	setSecurityHeaders(ec.Response().Header(), s.isSecure())
	p.Locale = locale.New(c.language(), "", nil)

	status, err := s.Store.Status(c.Ctx)
	if err != nil {
		return c, err
	}
	p.Now = status.Now
	p.Sandbox = status.Sandbox
	p.Mail = status.Mail
	p.Catalog = status.Catalog
	p.ClockJump = status.ClockJump
	p.Brand = *status.Brand
	if p.Seller, err = s.Store.Seller(c.Ctx); err != nil {
		return c, err
	}
	if err := c.identify(rule); err != nil {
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

func (c *Context) identify(rule Rule) error {
	token := c.Session()
	if token == "" {
		return nil
	}
	user, found, err := c.Store.SessionUser(c.Ctx, token)
	if err != nil || !found {
		return err
	}
	c.Account = user.Account
	c.Ctx = store.As(c.Ctx, store.Actor{
		Name: user.AuditName(), Account: user.Account, ReadOnly: user.Role == billing.Viewer,
		PortalLink: user.PortalLink != "",
	})
	if c.Account != "" {
		if c.Page.Outlook, err = c.Store.AccountStatus(c.Ctx, c.Account); err != nil {
			return err
		}
	}
	if err := c.loadAccounts(user); err != nil {
		return err
	}
	c.Page.User = user
	c.Page.CanAct = CustomerActs.allows(user) || StaffBills.allows(user) && !rule.isForCustomers()
	return c.applyPortalView(rule)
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
