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
	"meterbook/store/internal/txn"
	"meterbook/store/messaging"
)

// applySuspensions suspends, resumes, warns of releases and releases. It returns when it next has to run.
func (c *customer) applySuspensions(subs []subscription.Subscription) (next time.Time, err error) {
	d, rows, err := loadDunningWith(c.Op, c.account.Account, subs)
	if err != nil {
		return next, err
	}
	if err := loadWarnings(c.Op, &d); err != nil {
		return next, err
	}
	decision := d.Decide()
	c.account.Standing = decision.Account.Standing
	if err := c.sendDunningNotices(decision); err != nil {
		return next, err
	}
	for i, r := range decision.Resources {
		before := rows[i]
		if r.Plan != before.Plan || r.Holds != before.Holds || r.Release != before.Release || !r.ReleasedAt.IsZero() {
			if err := c.saveResource(before, resources.Row{Resource: r, Seq: before.Seq}); err != nil {
				return next, err
			}
		}
	}
	for i, s := range decision.Subscriptions {
		before := subs[i]
		if s.State != before.State || s.Release != before.Release || !s.LockedAt.Equal(before.LockedAt) ||
			len(s.Paid.FellBack) != len(before.Paid.FellBack) {
			if err := c.saveSubscription(s); err != nil {
				return next, err
			}
		}
	}
	return decision.NextStep(), nil
}

func (c *customer) sendDunningNotices(decision *overdue.Decision) error {
	for _, n := range decision.Notices {
		id, err := c.notify(n.Kind, n.Facts)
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

// NextSuspension returns when debt next suspends some of an account's resources, or the zero time.
func NextSuspension(o *txn.Op, a billing.Account) (time.Time, error) {
	running, err := resources.RunningProducts(o.Tx, a.ID)
	return overdue.NextSuspension(o.Catalog, running, a.Standing, o.Now), err
}

// loadDunning returns an account with its live resources and subscriptions, as they are stored.
func loadDunning(o *txn.Op, a billing.Account) (overdue.Dunning, error) {
	subs, err := liveSubscriptions(o, a.ID)
	if err != nil {
		return overdue.Dunning{}, err
	}
	d, _, err := loadDunningWith(o, a, subs)
	return d, err
}

// loadDunningWith returns an account with the given subscriptions and its live resources, and the rows of those
// resources in the same order.
func loadDunningWith(
	o *txn.Op, a billing.Account, subs []subscription.Subscription,
) (overdue.Dunning, []resources.Row, error) {
	d := overdue.Dunning{Catalog: o.Catalog, Account: a, Subscriptions: subs, Now: o.Now}
	rows, err := resources.All(o.Tx, resources.Filter{Account: a.ID, Live: true})
	for _, r := range rows {
		d.Resources = append(d.Resources, r.Resource)
	}
	return d, rows, err
}

// loadWarnings adds the delivery status of the last warnings before each release.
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
