package page

import (
	"net/url"

	"meterbook/billing"
	"meterbook/views/ui"
)

// A portal link's return URL is kept in a cookie too, since it is needed when the session has gone.
const returnCookie = "meterbook_return"

// rememberReturn replaces the browser's return URL, or removes it for an empty one.
func (c *Context) rememberReturn(address string) {
	switch {
	case address != "":
		c.setCookie(returnCookie, url.PathEscape(address), yearSeconds)
	case c.cookie(returnCookie) != "":
		c.setCookie(returnCookie, "", -1)
	}
}

// Leave sends someone who has no session back to the app whose portal link they came by, once, or else to a page.
func (c *Context) Leave(otherwise string) error {
	address, _ := url.PathUnescape(c.cookie(returnCookie)) // A damaged one leads nowhere.
	if !billing.IsWebAddress(address) {
		return c.GoTo(otherwise)
	}
	c.rememberReturn("")
	if c.Request().Header.Get("HX-Request") != "" {
		return c.GoTo(address)
	}
	// The Content Security Policy forbids redirecting a form to another site.
	c.Response().Header().Set("Refresh", "0; url="+address)
	c.Page.User = billing.User{}
	c.Page.URL = &url.URL{Path: "/login"} // Where a change of language leads back to.
	return c.Show(ui.Returning(c.Page, address))
}
