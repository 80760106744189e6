// Package page has what all page handlers share: authentication, access rules, form input, and sending pages and
// errors.
package page

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"net/http"
	"net/netip"
	"net/url"

	"github.com/a-h/templ"
	"github.com/labstack/echo/v4"

	"meterbook/billing"
	"meterbook/jobs"
	"meterbook/jobs/notify"
	"meterbook/store"
	"meterbook/views/ui"
)

// Site holds the handlers' dependencies.
type Site struct {
	Store     *store.Store
	Jobs      *jobs.Runner
	Mailer    *notify.Mailer // Nil without SMTP.
	PublicURL *url.URL
}

// Context is one request for a page.
type Context struct {
	echo.Context
	*Site
	Ctx  context.Context // For the store: it names the user, and confines a customer to their account.
	Page *ui.Page
	// Account is the account that the page is about, in the portal or the console. It is empty on other pages.
	Account billing.AccountID
	status  int
	// loadedUsage keeps a request from rating the unbilled usage twice.
	loadedUsage bool
}

// Handler answers a request for a page.
type Handler func(*Context) error

// From makes a Handler of an action that the portal and the console share, given the form to show again on an error.
func From(form Handler, change func(*Context, Handler) error) Handler {
	return func(c *Context) error { return change(c, form) }
}

// InSnapshot runs some steps that only read from the store, on one snapshot. That is quicker, and their figures agree.
// They may be run more than once.
func (c *Context) InSnapshot(steps ...func() error) error {
	outside := c.Ctx
	defer func() { c.Ctx = outside }()
	return c.Store.InSnapshot(outside, func(ctx context.Context) error {
		c.Ctx = ctx
		for _, step := range steps {
			if err := step(); err != nil {
				return err
			}
		}
		return nil
	})
}

// Load is InSnapshot for a function that returns what a page shows.
func Load[T any](c *Context, load func(*Context) (T, error)) (loaded T, err error) {
	err = c.InSnapshot(func() (err error) {
		loaded, err = load(c)
		return err
	})
	return loaded, err
}

// Show sends a page. It renders into a buffer first, so that a failure is not sent as a truncated 200.
func (c *Context) Show(page templ.Component) error {
	if err := c.loadStops(); err != nil {
		return err
	}
	if c.Page.InConsole() {
		// Only the menu depends on it, and the console must open even if Stripe's keys cannot be read.
		stripe, err := c.Store.StripeStatus(c.Ctx)
		c.Page.TakesCards = stripe.Connected || err != nil
	}
	var body bytes.Buffer
	if err := page.Render(c.Ctx, &body); err != nil {
		return fmt.Errorf("rendering the page: %w", err)
	}
	return c.HTMLBlob(c.status, body.Bytes())
}

// SetFormError reports whether err is one that the user can fix in a form: invalid input, a refusal or throttling.
// If so, it sets the response's status, and the page that is shown next has the error and what was typed.
func (c *Context) SetFormError(err error) bool {
	switch code := billing.CodeOf(err); {
	case errors.Is(err, store.ErrThrottled):
		c.status = http.StatusTooManyRequests
	case code != billing.Invalid && code != billing.Refused:
		return false
	case c.Request().Method == http.MethodGet: // A form that is still being filled in.
	case code == billing.Refused:
		c.status = http.StatusConflict
	default:
		c.status = http.StatusUnprocessableEntity
	}
	c.Page.Err = err
	return true
}

// Again shows a form again with err if the user can fix it, and otherwise returns err.
func (c *Context) Again(err error, form Handler) error {
	if !c.SetFormError(err) {
		return err
	}
	return form(c)
}

// Done redirects after a successful change. The message, if not empty, is the id of a flash message to show there.
func (c *Context) Done(path, message string) error {
	if message != "" {
		c.setCookie(flashCookie, message, flashSeconds)
	}
	return c.GoTo(path)
}

// GoTo sends the browser to another page.
func (c *Context) GoTo(path string) error {
	if c.Request().Header.Get("HX-Request") != "" {
		// htmx would put the other page inside this one.
		c.Response().Header().Set("HX-Redirect", path)
		return c.NoContent(http.StatusOK)
	}
	return c.Redirect(http.StatusSeeOther, path)
}

// Next returns the request's "next" parameter if it is a path on this site, and otherwise the given default.
func (c *Context) Next(otherwise string) string {
	if next := c.Text("next"); billing.IsLocalPath(next) {
		return next
	}
	return otherwise
}

// CanRegister reports whether a visitor can open an account here.
func (c *Context) CanRegister(options billing.SignInOptions) bool {
	return options.Registration && (c.Mailer != nil || options.Provider.Issuer != "")
}

// Client returns the client's IP address, for throttling. For IPv6 it is the /64, since one host can use all of it.
func (c *Context) Client() string {
	if address, err := netip.ParseAddr(c.RealIP()); err == nil && address.Unmap().Is6() {
		return netip.PrefixFrom(address, 64).Masked().String()
	}
	return c.RealIP()
}
