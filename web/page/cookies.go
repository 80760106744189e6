package page

import (
	"net/http"
	"net/url"
	"time"

	"meterbook/billing"
	"meterbook/store/auth"
)

const (
	sessionCookie  = "meterbook_session"
	languageCookie = "meterbook_language"
	flashCookie    = "meterbook_flash"
	tripCookie     = "meterbook_trip"

	flashSeconds = 60
	tripSeconds  = 10 * 60
	yearSeconds  = 365 * 24 * 60 * 60
)

func (s *Site) isSecure() bool { return s.PublicURL.Scheme == "https" }

// setCookie removes the cookie if seconds is negative.
func (c *Context) setCookie(name, value string, seconds int) {
	c.SetCookie(&http.Cookie{Name: name, Value: value, Path: "/", MaxAge: seconds, HttpOnly: true, Secure: c.isSecure(), SameSite: http.SameSiteLaxMode})
}

func (c *Context) cookie(name string) string {
	if cookie, err := c.Cookie(name); err == nil {
		return cookie.Value
	}
	return ""
}

// SignIn gives the browser a session in place of any that it had, and goes on to a page.
func (c *Context) SignIn(session auth.Session, next string) error {
	if err := c.Keep(session); err != nil {
		return err
	}
	return c.GoTo(next)
}

// Keep is SignIn for a handler that answers by itself.
func (c *Context) Keep(session auth.Session) error {
	if err := c.SignOut(); err != nil {
		return err
	}
	c.setCookie(sessionCookie, string(session.Token), int(auth.SessionTime/time.Second))
	return nil
}

// Carry has the browser hold some values while it visits another site.
func (c *Context) Carry(values url.Values) { c.setCookie(tripCookie, values.Encode(), tripSeconds) }

// Carried returns them, once.
func (c *Context) Carried() url.Values {
	values, _ := url.ParseQuery(c.cookie(tripCookie)) // A damaged one carries nothing.
	c.setCookie(tripCookie, "", -1)
	return values
}

// SignOut ends the browser's session, if it has one.
func (c *Context) SignOut() error {
	token := c.cookie(sessionCookie)
	if token == "" {
		return nil
	}
	c.setCookie(sessionCookie, "", -1)
	c.LeavePortal()
	return c.Store.SignOut(c.Ctx, billing.Secret(token))
}

// RememberLanguage keeps a choice for when nobody is signed in.
func (c *Context) RememberLanguage(language billing.Language) {
	c.setCookie(languageCookie, string(language), yearSeconds)
}

// Home is where a user starts.
func Home(u billing.User) string {
	if u.IsStaff() {
		return "/admin"
	}
	return "/"
}
