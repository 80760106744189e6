package admin

import (
	"cmp"

	"meterbook/billing"
	"meterbook/store/system"
	view "meterbook/views/admin"
	"meterbook/web/auth"
	"meterbook/web/page"
)

func mountAccess(r *page.Router) {
	r.GET("/admin/keys", page.StaffOwns, listKeys)
	r.POST("/admin/keys", page.StaffOwns, createKey)
	r.POST("/admin/keys/:id/revoke", page.StaffOwns, revokeKey)
	r.GET("/admin/audit", page.StaffSees, auditLog)
	auth.MountTeam(r, "/admin/customers/:id/users", page.StaffSees, page.StaffBills, withCustomer)
	r.POST("/admin/customers/:id/users/:user/reset-two-step", page.StaffBills, withCustomer(auth.ResetTwoStep))
}

func listKeys(c *page.Context) error { return showKeys(c, "") }

func showKeys(c *page.Context, newSecret billing.Secret) error {
	revoked := c.QueryParam("state") == "revoked"
	keys, err := c.Store.Keys(c.Ctx, revoked, c.Paging(true))
	if err != nil {
		return err
	}
	return c.Show(view.KeysPage(c.Page, keys, revoked, newSecret))
}

// createKey renders the page itself: a redirect would have to carry the secret.
func createKey(c *page.Context) error {
	secret, err := c.Store.CreateKey(c.Ctx, c.Text("name"), page.Field[billing.Scope](c, "scope"))
	if err != nil {
		return c.Again(err, listKeys)
	}
	c.Page.Typed = nil
	return showKeys(c, secret)
}

func revokeKey(c *page.Context) error {
	if err := c.Store.RevokeKey(c.Ctx, page.Number[billing.KeyID](c, "id")); err != nil {
		return err
	}
	return c.Done("/admin/keys", "keys.revoked_done")
}

func auditLog(c *page.Context) error {
	from, errFrom := c.Day("from")
	to, errTo := c.Day("to")
	var entries billing.Page[billing.AuditEntry]
	err := cmp.Or(errFrom, errTo)
	if err == nil {
		filter := system.AuditFilter{
			Account: page.Field[billing.AccountID](c, "account"), Search: c.Text("search"), From: from.Start,
			To: to.End,
		}
		entries, err = c.Store.Audit(c.Ctx, filter, c.Paging(true))
	}
	if err != nil && !c.SetFormError(err) {
		return err
	}
	return c.Show(view.AuditPage(c.Page, entries))
}
