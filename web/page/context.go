// Package page is what the handlers of all pages share: who is asking, what
// they may do, and how a page, a refusal or a failure is sent.
package page

import (
	"bytes"
	"context"
	"errors"
	"net/http"
	"net/netip"
	"net/url"
	"strings"

	"github.com/a-h/templ"
	"github.com/labstack/echo/v4"

	"meterbook/billing"
	"meterbook/jobs"
	"meterbook/jobs/notify"
	"meterbook/store"
	"meterbook/views/ui"
)

// Site is what handlers work with.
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
	// Account is the one whose portal is shown, or whose page in the console; it is empty on other pages.
	Account billing.AccountID
	status  int
}

// Handler answers a request for a page.
type Handler func(*Context) error

// From gives a change, which the portal and the console share, the form to go back to.
func From(form Handler, change func(*Context, Handler) error) Handler {
	return func(c *Context) error { return change(c, form) }
}

// Show sends a page. It is rendered first, so that a failure is not sent as half a 200.
func (c *Context) Show(page templ.Component) error {
	var body bytes.Buffer
	if err := page.Render(c.Ctx, &body); err != nil {
		return err
	}
	return c.HTMLBlob(c.status, body.Bytes())
}

// Mendable reports whether an error is one that the user can put right in a
// form. If so, the page that is shown next has it, with what was typed.
func (c *Context) Mendable(err error) bool {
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

// Again shows a form again if the user can mend the error.
func (c *Context) Again(err error, form Handler) error {
	if !c.Mendable(err) {
		return err
	}
	return form(c)
}

// Done ends a change by going to a page, which shows the message with a key, if there is one.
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

// Next is the page of this site that the request names to go on to, or else the given one.
func (c *Context) Next(otherwise string) string {
	next := c.Text("next")
	if u, err := url.Parse(next); err != nil || u.Host != "" || !strings.HasPrefix(next, "/") || strings.HasPrefix(next, "//") || strings.Contains(next, `\`) {
		return otherwise
	}
	return next
}

// Client names where the request comes from, for throttling. One IPv6 host has a whole /64 to choose from.
func (c *Context) Client() string {
	if address, err := netip.ParseAddr(c.RealIP()); err == nil && address.Unmap().Is6() {
		return netip.PrefixFrom(address, 64).Masked().String()
	}
	return c.RealIP()
}
