package page

import (
	"errors"
	"net/http"

	"github.com/labstack/echo/v4"
	"github.com/labstack/echo/v4/middleware"

	"meterbook/billing/book"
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
