package reports

import (
	"context"
	"time"

	"meterbook/billing"
	"meterbook/billing/calendar"
	"meterbook/billing/exact"
	"meterbook/billing/overdue"
	"meterbook/billing/subscription"
	"meterbook/store/accounting"
	"meterbook/store/internal/accounts"
	"meterbook/store/internal/ledger"
	"meterbook/store/internal/resources"
	"meterbook/store/internal/subscriptions"
	"meterbook/store/internal/txn"
)

// UpcomingRenewals returns a page of the subscriptions that pass, soonest expiry
// first, each with whether its customer can pay for its next term.
func (s *Service) UpcomingRenewals(ctx context.Context, f accounting.SubscriptionFilter, p billing.Paging) (billing.Page[subscription.UpcomingRenewal], error) {
	return txn.ReadAcrossAccounts(ctx, s.db, func(o *txn.Op) (billing.Page[subscription.UpcomingRenewal], error) {
		subs, err := subscriptions.List(o.Tx, f, p)
		page := billing.Page[subscription.UpcomingRenewal]{Items: make([]subscription.UpcomingRenewal, len(subs.Items)), Next: subs.Next}
		for i := 0; i < len(subs.Items) && err == nil; i++ {
			page.Items[i], err = prospect(o, subs.Items[i])
		}
		return page, err
	})
}

func prospect(o *txn.Op, sub subscription.Subscription) (p subscription.UpcomingRenewal, err error) {
	a, err := o.Account(sub.Account)
	if err != nil {
		return p, err
	}
	before, err := subscriptions.All(o.Tx, subscriptions.Filter{Account: a.ID, Live: true, ExpiresBy: sub.ExpiresAt})
	if err != nil {
		return p, err
	}
	p = nextTerm(o, a.Account, sub)
	for _, other := range before {
		if other.ID == sub.ID {
			break
		}
		if other.State == subscription.Active && other.Renewal != subscription.None {
			p.Earlier = p.Earlier.Add(nextTerm(o, a.Account, other).Price.Number())
		}
	}
	p.Drain, err = drain(o, a.Account, sub.ExpiresAt)
	return p, err
}

// nextTerm prices the term that an automatic renewal would buy, or else the
// shortest, by the version that is published for the next attempt or the expiry.
func nextTerm(o *txn.Op, a billing.Account, sub subscription.Subscription) subscription.UpcomingRenewal {
	at := sub.ExpiresAt
	if sub.Renewal == subscription.Auto {
		at = overdue.PolicyOf(o.Catalog, sub.Product).NextRenewalStep(sub)
	}
	pricing := subscription.Pricing{Book: o.Catalog.At(sub.Product, calendar.Later(at, o.Now)).Book, Terms: a.Terms, Now: o.Now}
	p := subscription.UpcomingRenewal{Subscription: sub, Customer: a, Months: sub.AutoMonths(pricing.Book)}
	q, err := pricing.Renew(sub, p.Months)
	p.Price, p.Unpriced = q.Order.Amount, err != nil
	return p
}

// drain is what a balance is expected to lose by a time. Usage spends the credit
// that lapses soonest, so it is the larger of the two, not their sum.
func drain(o *txn.Op, a billing.Account, by time.Time) (lapsing exact.Number, err error) {
	daily, err := dailyCost(o, a)
	if err != nil {
		return lapsing, err
	}
	grants, err := ledger.Grants(o.Tx, a.ID)
	for _, g := range grants {
		if !g.ExpiresAt.IsZero() && !g.ExpiresAt.After(by) {
			lapsing = lapsing.Add(g.Remaining.Number())
		}
	}
	return exact.Max(lapsing, daily.Number().Mul(exact.Ratio(int64(by.Sub(o.Now)), int64(24*time.Hour)))), err
}

// Debtors returns a page of the accounts that have been overdue for a time at
// least, the longest first, each with its deadlines.
func (s *Service) Debtors(ctx context.Context, age time.Duration, p billing.Paging) (billing.Page[overdue.AccountStatus], error) {
	return txn.ReadAcrossAccounts(ctx, s.db, func(o *txn.Op) (billing.Page[overdue.AccountStatus], error) {
		rows, err := accounts.Overdue(o.Tx, o.Now.Add(-age), p)
		page := billing.MapPage(rows, func(r accounts.Row) overdue.AccountStatus { return overdue.AccountStatus{Account: r.Account} })
		for i := 0; i < len(page.Items) && err == nil; i++ {
			out := &page.Items[i]
			if out.Suspended, out.ReleaseAt, err = resources.CountSuspended(o.Tx, out.Account.ID); err == nil {
				out.SuspendAt, err = accounting.NextSuspension(o, out.Account)
			}
		}
		return page, err
	})
}

// CountDebtors returns how many accounts are overdue.
func (s *Service) CountDebtors(ctx context.Context) (int64, error) {
	return txn.ReadAcrossAccounts(ctx, s.db, func(o *txn.Op) (int64, error) { return accounts.CountOverdue(o.Tx) })
}
