package page

import (
	"net/http"
	"net/url"
	"strings"

	"meterbook/billing"
	"meterbook/store"
)

// The cookie only chooses among accounts that the staff may all see, so it needs no signature.
const (
	viewingCookie  = "meterbook_viewing"
	viewingSeconds = 60 * 60
)

// ViewPortal lets a staff user see an account's portal, read-only, for an hour.
func (c *Context) ViewPortal(id billing.AccountID) {
	c.setCookie(viewingCookie, url.QueryEscape(string(id)), viewingSeconds)
}

// LeavePortal ends a staff user's view of a customer's portal.
func (c *Context) LeavePortal() { c.setCookie(viewingCookie, "", -1) }

// applyPortalView switches a staff user's request to the account that ViewPortal chose, read-only. The console and
// their own security pages are not affected.
func (c *Context) applyPortalView(rule Rule) error {
	r := c.Request()
	public := rule == Anyone && r.Method == http.MethodGet && !strings.HasPrefix(r.URL.Path, "/admin")
	id, _ := url.QueryUnescape(c.cookie(viewingCookie)) // A damaged one chooses nothing.
	if id == "" || !c.Page.User.IsStaff() || !rule.isForCustomers() && !public {
		return nil
	}
	status, err := c.Store.AccountStatus(c.Ctx, billing.AccountID(id))
	if billing.CodeOf(err) == billing.NotFound {
		return nil
	} else if err != nil {
		return err
	}
	c.Account = status.Account.ID
	c.Page.Outlook = status
	c.Page.Viewing = true
	c.Page.CanAct = false
	c.Ctx = store.As(c.Ctx, store.Actor{Name: string(c.Page.User.Email), Account: c.Account, ReadOnly: true})
	return nil
}
