package store

import (
	"context"
	"time"

	"meterbook/billing"
	"meterbook/billing/calendar"
	"meterbook/billing/exact"
	"meterbook/billing/overdue"
	"meterbook/billing/subscription"
	"meterbook/store/internal/accounts"
	"meterbook/store/internal/idempotency"
	"meterbook/store/internal/ledger"
	"meterbook/store/internal/resources"
	"meterbook/store/internal/subscriptions"
)

// Prospects returns a page of the subscriptions that pass, soonest expiry
// first, each with whether its customer can pay for its next term.
func (s *Store) Prospects(ctx context.Context, f SubscriptionFilter, p billing.Paging) (billing.Page[subscription.Prospect], error) {
	return staffList(ctx, s, func(o *op) (billing.Page[subscription.Prospect], error) {
		subs, err := subscriptions.List(o.Tx, f, p)
		page := billing.Page[subscription.Prospect]{Items: make([]subscription.Prospect, len(subs.Items)), Next: subs.Next}
		for i := 0; i < len(subs.Items) && err == nil; i++ {
			page.Items[i], err = o.prospect(subs.Items[i])
		}
		return page, err
	})
}

func (o *op) prospect(sub subscription.Subscription) (p subscription.Prospect, err error) {
	a, err := o.account(sub.Account)
	if err != nil {
		return p, err
	}
	before, err := subscriptions.All(o.Tx, subscriptions.Filter{Account: a.ID, Live: true, ExpiresBy: sub.ExpiresAt})
	if err != nil {
		return p, err
	}
	p = o.nextTerm(a.Account, sub)
	for _, other := range before {
		if other.ID == sub.ID {
			break
		}
		if other.State == subscription.Active && other.Renewal != subscription.None {
			p.Earlier = p.Earlier.Add(o.nextTerm(a.Account, other).Price.Number())
		}
	}
	p.Drain, err = o.drain(a.Account, sub.ExpiresAt)
	return p, err
}

// nextTerm prices the term that an automatic renewal would buy, or else the
// shortest, by the version that is published for the next attempt or the expiry.
func (o *op) nextTerm(a billing.Account, sub subscription.Subscription) subscription.Prospect {
	at := sub.ExpiresAt
	if sub.Renewal == subscription.Auto {
		at = overdue.PolicyOf(o.catalog, sub.Product).NextRenewalStep(sub)
	}
	pricing := subscription.Pricing{Book: o.catalog.At(sub.Product, calendar.Later(at, o.now)).Book, Terms: a.Terms, Now: o.now}
	p := subscription.Prospect{Subscription: sub, Customer: a, Months: sub.AutoMonths(pricing.Book)}
	q, err := pricing.Renew(sub, p.Months)
	p.Price, p.Unpriced = q.Order.Amount, err != nil
	return p
}

// drain is what a balance is expected to lose by a time. Usage spends the credit
// that lapses soonest, so it is the larger of the two, not their sum.
func (o *op) drain(a billing.Account, by time.Time) (lapsing exact.Number, err error) {
	daily, err := o.dailyCost(a)
	if err != nil {
		return lapsing, err
	}
	grants, err := ledger.Grants(o.Tx, a.ID)
	for _, g := range grants {
		if !g.ExpiresAt.IsZero() && !g.ExpiresAt.After(by) {
			lapsing = lapsing.Add(g.Remaining.Number())
		}
	}
	return exact.Max(lapsing, daily.Number().Mul(exact.Ratio(int64(by.Sub(o.now)), int64(24*time.Hour)))), err
}

// Debtors returns a page of the accounts that have been overdue for a time at
// least, the longest first, each with its deadlines.
func (s *Store) Debtors(ctx context.Context, age time.Duration, p billing.Paging) (billing.Page[overdue.Outlook], error) {
	return staffList(ctx, s, func(o *op) (billing.Page[overdue.Outlook], error) {
		rows, err := accounts.Overdue(o.Tx, o.now.Add(-age), p)
		page := billing.MapPage(rows, func(r accounts.Row) overdue.Outlook { return overdue.Outlook{Account: r.Account} })
		for i := 0; i < len(page.Items) && err == nil; i++ {
			out := &page.Items[i]
			if out.Suspended, out.ReleaseAt, err = resources.Held(o.Tx, out.Account.ID); err == nil {
				out.SuspendAt, err = o.nextSuspension(out.Account)
			}
		}
		return page, err
	})
}

// CountDebtors returns how many accounts are overdue.
func (s *Store) CountDebtors(ctx context.Context) (int64, error) {
	return staffRead(ctx, s, func(o *op) (int64, error) { return accounts.CountOverdue(o.Tx) })
}

// RemindDebtor tells an overdue account again what it owes. The next reminder then counts from this one.
func (s *Store) RemindDebtor(ctx context.Context, id billing.AccountID, key IdempotencyKey) (billing.NoticeID, error) {
	return write(ctx, s, func(o *op) (billing.NoticeID, error) {
		request := idempotency.New("remind_debtor", idempotency.Fields{"account": id})
		return once(o, key, request, func() (billing.NoticeID, error) { return ask(o, id, (*customer).remindOfDebt) })
	})
}

func (c *customer) remindOfDebt() (billing.NoticeID, error) {
	a := &c.account
	if !a.IsOverdue() {
		return 0, billing.Refuse(billing.Because(billing.NotOverdue, "the account %s is not overdue", a.ID).About(string(a.ID), "", ""))
	}
	if a.Standing.IsPaused(c.now) {
		return 0, billing.Refuse(billing.Because(overdue.CollectionsPaused, "collections are paused for the account %s until %s",
			a.ID, a.Standing.PausedUntil.Format(time.RFC3339)).About(string(a.ID), "", ""))
	}
	a.Standing.RemindedAt, c.stale = c.now, true
	return c.tellOverdue()
}
