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

// ViewPortal has the portal's pages show an account to one of the staff, for an hour.
func (c *Context) ViewPortal(id billing.AccountID) {
	c.setCookie(viewingCookie, url.QueryEscape(string(id)), viewingSeconds)
}

// LeavePortal ends that.
func (c *Context) LeavePortal() { c.setCookie(viewingCookie, "", -1) }

// view puts one of the staff in the portal that they chose, where they can change nothing.
// The console, and the pages of their own sign-in, stay theirs.
func (c *Context) view(rule Rule) error {
	r := c.Request()
	public := rule == Anyone && r.Method == http.MethodGet && !strings.HasPrefix(r.URL.Path, "/admin")
	id, _ := url.QueryUnescape(c.cookie(viewingCookie)) // A damaged one chooses nothing.
	if id == "" || !c.Page.User.IsStaff() || !rule.isForCustomers() && !public {
		return nil
	}
	outlook, err := c.Store.AccountStatus(c.Ctx, billing.AccountID(id))
	if billing.CodeOf(err) == billing.NotFound {
		return nil
	} else if err != nil {
		return err
	}
	c.Account, c.Page.Outlook, c.Page.Viewing, c.Page.CanAct = outlook.Account.ID, outlook, true, false
	c.Ctx = store.As(c.Ctx, store.Actor{Name: string(c.Page.User.Email), Account: c.Account, ReadOnly: true})
	return nil
}
