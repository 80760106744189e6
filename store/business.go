package store

import (
	"context"
	"time"

	"meterbook/billing"
	"meterbook/billing/business"
	"meterbook/billing/subscription"
	"meterbook/billing/wallet"
	"meterbook/store/internal/subscriptions"
	"meterbook/store/internal/takings"
)

// earn counts a bill or an order toward the revenue of a time's month.
func (c *customer) earn(product billing.ProductID, at time.Time, price wallet.Price) error {
	if price.Total == price.Tax {
		return nil
	}
	return takings.Earn(c.Tx, business.MonthOf(at, c.catalog.At(product, at).Zone), product, c.account.ID, price.Total-price.Tax)
}

// Business returns the operator's figures in each currency, with the revenue
// from a month on. The currency with most customers comes first.
func (s *Store) Business(ctx context.Context, from time.Time) ([]business.Position, error) {
	return staffRead(ctx, s, func(o *op) ([]business.Position, error) {
		positions, err := takings.Positions(o.Tx)
		if err != nil {
			return nil, err
		}
		revenue, err := takings.Revenue(o.Tx, from)
		if err != nil {
			return nil, err
		}
		running, err := subscriptions.All(o.Tx, subscriptions.Filter{Live: true})
		for i := range positions {
			p := &positions[i]
			for _, r := range revenue {
				if o.catalog.At(r.Product, o.now).Currency == p.Currency {
					p.Revenue = append(p.Revenue, r)
				}
			}
			o.addRecurring(p, running)
		}
		return positions, err
	})
}

// addRecurring counts each subscription at the price of its running term.
func (o *op) addRecurring(p *business.Position, subs []subscription.Subscription) {
	for _, s := range subs {
		terms := s.PaidTerms(o.now)
		if len(terms) == 0 || o.catalog.Latest(s.Product).Currency != p.Currency {
			continue
		}
		monthly := terms[0].Monthly(s.Units)
		p.Recurring = p.Recurring.Add(monthly)
		if s.Renewal == subscription.None {
			p.Ending = p.Ending.Add(monthly)
		}
	}
}
