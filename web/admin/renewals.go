package admin

import (
	"cmp"
	"fmt"
	"net/url"
	"strconv"
	"time"

	"meterbook/billing"
	"meterbook/billing/subscription"
	"meterbook/store"
	"meterbook/store/accounting"
	view "meterbook/views/admin"
	"meterbook/views/ui"
	"meterbook/web/page"
	"meterbook/web/portal"
)

func mountRenewals(r *page.Router) {
	const sees, bills = page.StaffSees, page.StaffBills
	r.GET("/admin/renewals", sees, listRenewals)
	r.POST("/admin/renewals", bills, actOnRenewals)
	r.GET("/admin/overdue", sees, listDebtors)
	r.POST("/admin/overdue", bills, remindDebtors)
	r.GET("/admin/renew", bills, bulkRenewal.form)
	r.POST("/admin/renew", bills, bulkRenewal.confirm)
	r.GET("/admin/cancel", bills, bulkCancellation.form)
	r.POST("/admin/cancel", bills, bulkCancellation.confirm)
	r.GET("/admin/subscriptions/:id", sees, showSubscription)
	r.POST("/admin/subscriptions/:id/renewal", bills, page.From(showSubscription, portal.SetRenewal))
	r.GET("/admin/orders/:id", sees, showOrder)
}

// parseDays parses a number of days. Anything else gives zero.
func parseDays(text string) time.Duration {
	days, _ := strconv.ParseUint(text, 10, 10)
	return time.Duration(days) * 24 * time.Hour
}

func listRenewals(c *page.Context) error {
	f := accounting.SubscriptionFilter{
		Live: true, Failing: c.Text("tab") == view.FailedTab, Account: page.Field[billing.AccountID](c, "account"),
		Renewal: page.Field[subscription.Mode](c, "mode"),
	}
	if within := parseDays(cmp.Or(c.Text("within"), view.UsualWindow)); within > 0 && !f.Failing {
		f.ExpiresBy = c.Page.Now.Add(within)
	}
	list, err := c.Store.UpcomingRenewals(c.Ctx, f, c.Paging(false))
	if err != nil {
		return err
	}
	counts, err := countRenewals(c)
	if err != nil {
		return err
	}
	return c.Show(view.RenewalsPage(c.Page, counts, list))
}

func countRenewals(c *page.Context) (counts view.RenewalCounts, err error) {
	failing := accounting.SubscriptionFilter{Live: true, Failing: true}
	if counts.Failing, err = c.Store.CountSubscriptions(c.Ctx, failing); err != nil {
		return counts, err
	}
	counts.Overdue, err = c.Store.CountDebtors(c.Ctx)
	return counts, err
}

func actOnRenewals(c *page.Context) error {
	action := c.Text("action")
	switch action {
	case "renew", "cancel":
		if _, err := page.Ticked[billing.SubscriptionID](c, "id"); err != nil {
			return c.Again(err, listRenewals)
		}
		return c.GoTo(ui.Link("/admin/"+action, url.Values{"id": c.Page.Typed["id"]}))
	case "remind":
		remind := func(id billing.SubscriptionID, key store.IdempotencyKey) error {
			_, err := c.Store.Remind(c.Ctx, id, key)
			return err
		}
		return forEachSelected(c, listRenewals, "renewals.reminded", remind)
	}
	return forEachSelected(c, listRenewals, "saved", func(id billing.SubscriptionID, _ store.IdempotencyKey) error {
		_, err := c.Store.SetRenewal(c.Ctx, id, subscription.Mode(action), 0)
		return err
	})
}

// keyOfPart derives an idempotency key for one part of a bulk action from the form's key.
func keyOfPart(c *page.Context, part int) store.IdempotencyKey {
	if c.Key() == "" {
		return ""
	}
	return store.IdempotencyKey(fmt.Sprint(c.Key(), "/", part))
}

// forEachSelected acts on each selected row. Those that are refused stay selected, and the page shows why.
func forEachSelected[ID ~string](
	c *page.Context, list page.Handler, done string, act func(ID, store.IdempotencyKey) error,
) error {
	ids, err := page.Ticked[ID](c, "id")
	if err != nil {
		return c.Again(err, list)
	}
	var reasons []billing.Reason
	var left []string
	for i, id := range ids {
		if err := act(id, keyOfPart(c, i)); billing.CodeOf(err) == billing.Refused {
			reasons = append(reasons, billing.ReasonsOf(err)...)
			left = append(left, string(id))
		} else if err != nil {
			return err
		}
	}
	if len(left) == 0 {
		return c.Done(c.Next(c.Request().URL.RequestURI()), done)
	}
	keepOnly(c, left, len(ids))
	return c.Again(billing.Refuse(reasons...), list)
}

// keepOnly leaves selected only the rows that failed, and says how many succeeded.
func keepOnly(c *page.Context, left []string, of int) {
	c.Page.Typed["id"] = left
	if len(left) < of {
		c.Page.Flash = c.Page.N("renewals.partly", int64(of-len(left)))
	}
}

func listDebtors(c *page.Context) error {
	list, err := c.Store.Debtors(c.Ctx, parseDays(c.Text("age")), c.Paging(false))
	if err != nil {
		return err
	}
	counts, err := countRenewals(c)
	if err != nil {
		return err
	}
	return c.Show(view.DebtorsPage(c.Page, counts, list))
}

func remindDebtors(c *page.Context) error {
	return forEachSelected(c, listDebtors, "renewals.reminded", func(id billing.AccountID, key store.IdempotencyKey) error {
		_, err := c.Store.RemindDebtor(c.Ctx, id, key)
		return err
	})
}

func showSubscription(c *page.Context) error {
	s, err := portal.LoadSubscription(c)
	if err != nil {
		return err
	}
	return showForCustomer(c, s.Account, view.SubscriptionPage(c.Page, s))
}

func showOrder(c *page.Context) error {
	order, err := loadOrder(c)
	if err != nil {
		return err
	}
	return c.Show(view.OrderPage(c.Page, order))
}
