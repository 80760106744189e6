package reports

import (
	"context"
	"time"

	"meterbook/billing/business"
	"meterbook/store/internal/revenue"
	"meterbook/store/internal/subscriptions"
	"meterbook/store/internal/txn"
)

// RevenueSummary returns the operator's figures in each currency, with the revenue from a month on. The currency with
// the most customers comes first.
func (s *Service) RevenueSummary(ctx context.Context, from time.Time) ([]business.Position, error) {
	return txn.ReadAcrossAccounts(ctx, s.db, func(o *txn.Op) ([]business.Position, error) {
		positions, err := revenue.Positions(o.Tx)
		if err != nil {
			return nil, err
		}
		months, err := revenue.ByMonth(o.Tx, from)
		if err != nil {
			return nil, err
		}
		subs, err := subscriptions.All(o.Tx, subscriptions.Filter{Live: true})
		if err != nil {
			return nil, err
		}
		for i := range positions {
			p := &positions[i]
			for _, month := range months {
				if o.Catalog.Latest(month.Product).Currency == p.Currency {
					p.Revenue = append(p.Revenue, month)
				}
			}
			for _, sub := range subs {
				if o.Catalog.Latest(sub.Product).Currency == p.Currency {
					p.AddSubscription(sub, o.Now)
				}
			}
		}
		return positions, nil
	})
}
