package page

import (
	"cmp"
	"net/http"
	"net/url"
	"strings"

	"meterbook/billing"
	"meterbook/views/ui"
)

// wantedAccount returns the account that a link, a form or htmx says the request is for.
func (c *Context) wantedAccount() billing.AccountID {
	header, _ := url.QueryUnescape(c.Request().Header.Get(ui.AccountHeader)) // A damaged one says nothing.
	return billing.AccountID(cmp.Or(c.Page.Typed.Get(ui.AccountField), header))
}

// isForOtherAccount reports whether a request may have been meant for another account than the session is in.
func (c *Context) isForOtherAccount(rule Rule) bool {
	current := c.Page.Account().ID
	if current == "" || c.Path() == "/logout" || strings.HasPrefix(c.Path(), "/accounts/") { // These act on no account.
		return false
	}
	if wanted := c.wantedAccount(); wanted != "" {
		return wanted != current
	}
	return len(c.Page.Accounts) > 1 && rule.isForCustomers() && c.Request().Method != http.MethodGet
}

// answerForOtherAccount follows a link into another of the user's accounts, and refuses anything else. A form never
// switches: its sender may believe that they are in either account.
func (c *Context) answerForOtherAccount() error {
	wanted := c.wantedAccount()
	switch {
	case c.Request().Header.Get("HX-Request") != "":
		c.replaceMain()
		c.status = http.StatusConflict
	case c.Request().Method != http.MethodGet:
		c.status = http.StatusConflict
	case billing.IndexByAccount(c.Page.Accounts, wanted) < 0:
		c.status = http.StatusNotFound
	default:
		return c.SwitchTo(wanted, c.Page.With(ui.AccountField, ""))
	}
	return c.Show(ui.OtherAccount(c.Page, wanted))
}

// SwitchTo moves the session to another of the user's accounts, and goes on to a page there.
func (c *Context) SwitchTo(account billing.AccountID, path string) error {
	if err := c.Store.SwitchAccount(c.Ctx, c.Session(), account); err != nil {
		return err
	}
	return c.Done(path, "accounts.switched")
}

// InAccount makes a link that another site leads back to open in the request's account, if the user has several.
func (c *Context) InAccount(link string) string {
	if len(c.Page.Accounts) < 2 {
		return link
	}
	return ui.InAccount(link, c.Account)
}
