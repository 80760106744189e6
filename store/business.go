package store

import (
	"context"
	"time"

	"meterbook/billing"
	"meterbook/billing/business"
	"meterbook/billing/exact"
	"meterbook/billing/subscription"
	"meterbook/billing/wallet"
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
		running, err := takings.AllRunning(o.Tx)
		for i := range positions {
			p := &positions[i]
			for _, r := range revenue {
				if o.catalog.At(r.Product, o.now).Currency == p.Currency {
					p.Revenue = append(p.Revenue, r)
				}
			}
			addRecurring(p, running)
		}
		return positions, err
	})
}

func addRecurring(p *business.Position, running []takings.Running) {
	for _, r := range running {
		if r.Currency != p.Currency {
			continue
		}
		list := r.UnitPrice.Mul(exact.Int(r.Units))
		monthly := list.Sub(list.Percent(r.Discount))
		if p.Recurring = p.Recurring.Add(monthly); r.Renewal == subscription.None {
			p.Ending = p.Ending.Add(monthly)
		}
	}
}
