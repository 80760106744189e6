package accounting

import (
	"cmp"
	"context"

	"meterbook/billing"
	"meterbook/billing/money"
	"meterbook/billing/subscription"
	"meterbook/store/db"
	"meterbook/store/internal/txn"
)

// MaxBulkSize limits how many subscriptions one request acts on.
const MaxBulkSize = 100

// RenewMany renews several subscriptions of one account: all of them, or none.
// Each has its own consent. A preview prices each after those before it are paid.
func (s *Service) RenewMany(ctx context.Context, renewals []Renewal, preview bool, key txn.IdempotencyKey) ([]subscription.Quote, error) {
	ctx = txn.ForCustomers(ctx)
	if len(renewals) == 0 || len(renewals) > MaxBulkSize {
		return nil, billing.Invalidf("subscriptions", "must have 1 to %d items", MaxBulkSize)
	}
	if preview {
		return txn.Transact(ctx, s.db, db.DryRun, func(o *txn.Op) ([]subscription.Quote, error) { return quoteRenewals(o, renewals) })
	}
	return txn.Write(ctx, s.db, func(o *txn.Op) ([]subscription.Quote, error) {
		return txn.IdempotentOrders(o, key, renewManyRequest(renewals), func() (quotes []subscription.Quote, err error) {
			if _, err := accountOf(o, renewals); err != nil {
				return nil, err
			}
			for _, r := range renewals {
				q, err := renew(o, r)
				if err != nil {
					return nil, err
				}
				quotes = append(quotes, q)
			}
			return quotes, nil
		})
	})
}

func accountOf(o *txn.Op, renewals []Renewal) (account billing.AccountID, err error) {
	for _, r := range renewals {
		sub, err := o.Subscription(r.ID)
		if err != nil {
			return "", err
		}
		if account = cmp.Or(account, sub.Account); sub.Account != account {
			return "", billing.Invalidf("subscriptions", "must belong to one account")
		}
	}
	return account, nil
}

// quoteRenewals leaves in each quote's Short what is lacking for it and all before it.
func quoteRenewals(o *txn.Op, renewals []Renewal) (quotes []subscription.Quote, err error) {
	account, err := accountOf(o, renewals)
	if err != nil {
		return nil, err
	}
	return withCustomerResult(o, account, func(c *customer) ([]subscription.Quote, error) {
		var before subscription.Order // Those so far, added up.
		for _, r := range renewals {
			sub, err := o.Subscription(r.ID)
			if err != nil {
				return nil, err
			}
			q, err := c.pricing(sub.Product).Renew(sub, r.Months)
			if err != nil {
				return nil, err
			}
			if before.Amount, err = money.Sum(before.Amount, q.Order.Amount); err != nil {
				return nil, billing.Invalidf("subscriptions", "are too many: %v", err)
			}
			cash, credit, short := c.wallet.Split(before.Amount)
			q.Pay(cash-before.Cash, credit-before.Credit)
			q.Short, before.Cash, before.Credit = short, cash, credit
			quotes = append(quotes, q)
		}
		return quotes, nil
	})
}
