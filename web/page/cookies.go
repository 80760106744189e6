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
	oidcCookie     = "meterbook_trip"

	flashSeconds = 60
	oidcSeconds  = 10 * 60
	yearSeconds  = 365 * 24 * 60 * 60
)

func (s *Site) isSecure() bool { return s.PublicURL.Scheme == "https" }

// setCookie removes the cookie if seconds is negative.
func (c *Context) setCookie(name, value string, seconds int) {
	c.SetCookie(&http.Cookie{
		Name: name, Value: value, Path: "/", MaxAge: seconds, HttpOnly: true, Secure: c.isSecure(),
		SameSite: http.SameSiteLaxMode,
	})
}

func (c *Context) cookie(name string) string {
	if cookie, err := c.Cookie(name); err == nil {
		return cookie.Value
	}
	return ""
}

// Session returns the token of the browser's session, if it has one.
func (c *Context) Session() billing.Secret { return billing.Secret(c.cookie(sessionCookie)) }

// SignIn gives the browser a session in place of any that it had, and goes on to a page.
func (c *Context) SignIn(session auth.Session, next string) error {
	if err := c.Keep(session); err != nil {
		return err
	}
	return c.GoTo(next)
}

// Keep replaces the browser's session without redirecting, for a handler that sends its own response.
func (c *Context) Keep(session auth.Session) error {
	if err := c.SignOut(); err != nil {
		return err
	}
	c.rememberReturn(session.User.ReturnURL)
	c.setCookie(sessionCookie, string(session.Token), int(auth.SessionTime/time.Second))
	return nil
}

// Carry stores values in a short-lived cookie while the browser visits another site.
func (c *Context) Carry(values url.Values) { c.setCookie(oidcCookie, values.Encode(), oidcSeconds) }

// Carried returns the values that Carry stored, and deletes the cookie.
func (c *Context) Carried() url.Values {
	values, _ := url.ParseQuery(c.cookie(oidcCookie)) // A damaged one carries nothing.
	c.setCookie(oidcCookie, "", -1)
	return values
}

// SignOut ends the browser's session, if it has one.
func (c *Context) SignOut() error {
	token := c.Session()
	if token == "" {
		return nil
	}
	c.setCookie(sessionCookie, "", -1)
	c.LeavePortal()
	return c.Store.SignOut(c.Ctx, token)
}

// RememberLanguage stores the chosen language in a cookie, for when nobody is signed in.
func (c *Context) RememberLanguage(language billing.Language) {
	c.setCookie(languageCookie, string(language), yearSeconds)
}

// Home returns the path of a user's start page.
func Home(u billing.User) string {
	if u.IsStaff() {
		return "/admin"
	}
	return "/"
}
