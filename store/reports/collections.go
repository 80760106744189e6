package reports

import (
	"context"
	"time"

	"meterbook/billing"
	"meterbook/billing/forecast"
	"meterbook/billing/overdue"
	"meterbook/billing/subscription"
	"meterbook/store/accounting"
	"meterbook/store/internal/accounts"
	"meterbook/store/internal/ledger"
	"meterbook/store/internal/subscriptions"
	"meterbook/store/internal/txn"
)

// UpcomingRenewals returns a page of the subscriptions that match a filter, soonest expiry first, each with whether its
// customer can pay for its next term.
func (s *Service) UpcomingRenewals(
	ctx context.Context, f accounting.SubscriptionFilter, p billing.Paging,
) (billing.Page[subscription.UpcomingRenewal], error) {
	return txn.ReadAcrossAccounts(ctx, s.db, func(o *txn.Op) (page billing.Page[subscription.UpcomingRenewal], err error) {
		subs, err := subscriptions.List(o.Tx, f, p)
		if err != nil {
			return page, err
		}
		return loadPage(subs, func(sub subscription.Subscription) (subscription.UpcomingRenewal, error) {
			return forecastRenewal(o, sub)
		})
	})
}

func forecastRenewal(o *txn.Op, sub subscription.Subscription) (renewal subscription.UpcomingRenewal, err error) {
	a, err := o.Account(sub.Account)
	if err != nil {
		return renewal, err
	}
	c := forecast.Customer{Catalog: o.Catalog, Account: a.Account, Coupons: a.Coupons, Now: o.Now}
	expiringFirst := subscriptions.Filter{Account: a.ID, Live: true, ExpiresBy: sub.ExpiresAt}
	if c.Subscriptions, err = subscriptions.All(o.Tx, expiringFirst); err != nil {
		return renewal, err
	}
	if c.Daily, err = dailyCost(o, a); err != nil {
		return renewal, err
	}
	if c.Grants, err = ledger.Grants(o.Tx, a.ID); err != nil {
		return renewal, err
	}
	return c.Renewal(sub), nil
}

// Debtors returns a page of the accounts that have been overdue for at least some time, the longest first, each with
// its deadlines.
func (s *Service) Debtors(
	ctx context.Context, age time.Duration, p billing.Paging,
) (billing.Page[overdue.AccountStatus], error) {
	return txn.ReadAcrossAccounts(ctx, s.db, func(o *txn.Op) (page billing.Page[overdue.AccountStatus], err error) {
		rows, err := accounts.Overdue(o.Tx, o.Now.Add(-age), p)
		if err != nil {
			return page, err
		}
		return loadPage(rows, func(r accounts.Row) (overdue.AccountStatus, error) { return loadDeadlines(o, r.Account) })
	})
}

// CountDebtors returns how many accounts are overdue.
func (s *Service) CountDebtors(ctx context.Context) (int64, error) {
	return txn.ReadAcrossAccounts(ctx, s.db, func(o *txn.Op) (int64, error) { return accounts.CountOverdue(o.Tx) })
}
