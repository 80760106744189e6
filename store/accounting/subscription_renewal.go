package accounting

import (
	"cmp"
	"context"

	"meterbook/billing"
	"meterbook/billing/subscription"
	"meterbook/store/db"
	"meterbook/store/internal/txn"
)

// MaxBulkSize is how many subscriptions one request can act on.
const MaxBulkSize = 100

// Renewal is a request for another term of a subscription.
type Renewal struct {
	ID     billing.SubscriptionID
	Months int
	Consent
}

// Renew buys another term of a subscription.
func (s *Service) Renew(ctx context.Context, r Renewal) (subscription.Quote, error) {
	return s.runOrder(txn.ForCustomers(ctx), r.request(), r.Consent, r.place)
}

func (r Renewal) place(o *txn.Op) (subscription.Quote, error) {
	return withSubscription(o, r.ID, func(c *customer, sub subscription.Subscription) (subscription.Quote, error) {
		q, err := c.priceRenewal(sub, r.Months)
		if err != nil {
			return q, err
		}
		return q, c.placeOrder(&q, r.Consent)
	})
}

// priceRenewal prices a subscription's next term. It refuses a scheduled change that the resources have outgrown.
func (c *customer) priceRenewal(sub subscription.Subscription, months int) (subscription.Quote, error) {
	q, err := c.pricing(sub.Product).Renew(sub, months)
	if err != nil || sub.Scheduled == (subscription.Selection{}) {
		return q, err
	}
	h, err := c.holdings(sub.Product)
	return q, cmp.Or(err, billing.Refuse(h.CheckSchedule(sub)...))
}

// RenewMany renews several subscriptions of one account: all of them, or none. Each has its own consent. In a preview,
// each is priced as if those before it had been paid, and its Short includes theirs.
func (s *Service) RenewMany(
	ctx context.Context, renewals []Renewal, preview bool, key txn.IdempotencyKey,
) ([]subscription.Quote, error) {
	ctx = txn.ForCustomers(ctx)
	if len(renewals) == 0 || len(renewals) > MaxBulkSize {
		return nil, billing.Invalidf("subscriptions", "must have 1 to %d items", MaxBulkSize)
	}
	if preview {
		return txn.Transact(ctx, s.db, db.DryRun, func(o *txn.Op) ([]subscription.Quote, error) {
			return previewRenewals(o, renewals)
		})
	}
	return txn.Write(ctx, s.db, func(o *txn.Op) ([]subscription.Quote, error) {
		return txn.IdempotentOrders(o, key, renewManyRequest(renewals), func() ([]subscription.Quote, error) {
			return placeRenewals(o, renewals)
		})
	})
}

func placeRenewals(o *txn.Op, renewals []Renewal) (quotes []subscription.Quote, err error) {
	if _, err := commonAccount(o, renewals); err != nil {
		return nil, err
	}
	for _, r := range renewals {
		q, err := r.place(o)
		if err != nil {
			return nil, err
		}
		quotes = append(quotes, q)
	}
	return quotes, nil
}

func previewRenewals(o *txn.Op, renewals []Renewal) ([]subscription.Quote, error) {
	account, err := commonAccount(o, renewals)
	if err != nil {
		return nil, err
	}
	return withCustomerResult(o, account, func(c *customer) ([]subscription.Quote, error) {
		cart := subscription.Cart{Wallet: c.orderWallet()}
		for _, r := range renewals {
			sub, err := o.Subscription(r.ID)
			if err != nil {
				return nil, err
			}
			q, err := c.priceRenewal(sub, r.Months)
			if err != nil {
				return nil, err
			}
			if err := cart.Add(q); err != nil {
				return nil, err
			}
		}
		return cart.Quotes, nil
	})
}

// commonAccount returns the account that all the renewals are for, and refuses a mix.
func commonAccount(o *txn.Op, renewals []Renewal) (account billing.AccountID, err error) {
	for _, r := range renewals {
		sub, err := o.Subscription(r.ID)
		if err != nil {
			return "", err
		}
		account = cmp.Or(account, sub.Account)
		if sub.Account != account {
			return "", billing.Invalidf("subscriptions", "must belong to one account")
		}
	}
	return account, nil
}
