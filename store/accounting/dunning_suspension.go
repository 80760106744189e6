package accounting

import (
	"fmt"
	"time"

	"meterbook/billing"
	"meterbook/billing/notice"
	"meterbook/billing/overdue"
	"meterbook/billing/subscription"
	"meterbook/store/internal/outbox"
	"meterbook/store/internal/resources"
	"meterbook/store/internal/subscriptions"
	"meterbook/store/internal/txn"
	"meterbook/store/messaging"
)

// loadDunning returns an account's facts, given its live subscriptions, and the rows of its resources in the same order.
func loadDunning(o *txn.Op, a billing.Account, subs []subscription.Subscription) (overdue.Dunning, []resources.Row, error) {
	d := overdue.Dunning{Catalog: o.Catalog, Account: a, Subscriptions: subs, Now: o.Now}
	rows, err := resources.All(o.Tx, resources.Filter{Account: a.ID, Live: true})
	for _, r := range rows {
		d.Resources = append(d.Resources, r.Resource)
	}
	return d, rows, err
}

// dunning is loadDunning for an account as it is stored.
func dunning(o *txn.Op, a billing.Account) (overdue.Dunning, error) {
	subs, err := subscriptions.All(o.Tx, subscriptions.Filter{Account: a.ID, Live: true})
	if err != nil {
		return overdue.Dunning{}, err
	}
	d, _, err := loadDunning(o, a, subs)
	return d, err
}

// loadWarnings finds out whom the last warnings have reached.
func loadWarnings(o *txn.Op, d *overdue.Dunning) (err error) {
	d.Warnings = map[billing.NoticeID]notice.Reach{}
	for _, r := range d.Resources {
		d.Warnings[r.Release.Warning] = notice.Reach{}
	}
	for _, s := range d.Subscriptions {
		d.Warnings[s.Release.Warning] = notice.Reach{}
	}
	delete(d.Warnings, 0)
	for id := range d.Warnings {
		if d.Warnings[id], err = outbox.DeliveryStatus(o.Tx, id); err != nil {
			return err
		}
	}
	return nil
}

// enforce suspends, resumes, warns and releases, and returns when it next has to.
func (c *customer) enforce(subs []subscription.Subscription) (next time.Time, err error) {
	d, rows, err := loadDunning(c.Op, c.account.Account, subs)
	if err != nil {
		return next, err
	}
	if err := loadWarnings(c.Op, &d); err != nil {
		return next, err
	}
	decision := d.Decide()
	c.account.Standing = decision.Account.Standing
	if err := c.issueNotices(decision); err != nil {
		return next, err
	}
	for i, r := range decision.Resources {
		if was := rows[i]; r.Holds != was.Holds || r.Release != was.Release || !r.ReleasedAt.IsZero() {
			if err := c.saveResource(was, resources.Row{Resource: r, Seq: was.Seq}); err != nil {
				return next, err
			}
		}
	}
	for i, s := range decision.Subscriptions {
		if was := subs[i]; s.State != was.State || s.Release != was.Release || !s.LockedAt.Equal(was.LockedAt) {
			if err := c.saveSubscription(s, false); err != nil {
				return next, err
			}
		}
	}
	return decision.NextStep(), nil
}

func (c *customer) issueNotices(decision *overdue.Decision) error {
	for _, n := range decision.Notices {
		id, err := c.tell(n.Kind, n.Facts)
		if err != nil {
			return err
		}
		n.SetID(id)
	}
	for _, stalled := range decision.Stalled {
		facts := notice.Facts{Account: c.account.ID, Product: stalled.Product}
		if err := messaging.Alert(c.Op, notice.ReleaseHeld, facts, fmt.Sprint(stalled.Warning)); err != nil {
			return err
		}
	}
	return nil
}
