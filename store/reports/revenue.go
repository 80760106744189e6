package reports

import (
	"context"
	"time"

	"meterbook/billing/business"
	"meterbook/billing/subscription"
	"meterbook/store/internal/revenue"
	"meterbook/store/internal/subscriptions"
	"meterbook/store/internal/txn"
)

// RevenueSummary returns the operator's figures in each currency, with the revenue
// from a month on. The currency with most customers comes first.
func (s *Service) RevenueSummary(ctx context.Context, from time.Time) ([]business.Position, error) {
	return txn.ReadAcrossAccounts(ctx, s.db, func(o *txn.Op) ([]business.Position, error) {
		positions, err := revenue.Positions(o.Tx)
		if err != nil {
			return nil, err
		}
		revenue, err := revenue.ByMonth(o.Tx, from)
		if err != nil {
			return nil, err
		}
		running, err := subscriptions.All(o.Tx, subscriptions.Filter{Live: true})
		for i := range positions {
			p := &positions[i]
			for _, r := range revenue {
				if o.Catalog.At(r.Product, o.Now).Currency == p.Currency {
					p.Revenue = append(p.Revenue, r)
				}
			}
			addRecurring(o, p, running)
		}
		return positions, err
	})
}

// addRecurring counts each subscription at the price of its running term.
func addRecurring(o *txn.Op, p *business.Position, subs []subscription.Subscription) {
	for _, s := range subs {
		terms := s.PaidTerms(o.Now)
		if len(terms) == 0 || o.Catalog.Latest(s.Product).Currency != p.Currency {
			continue
		}
		monthly := terms[0].Monthly(s.Units)
		p.Recurring = p.Recurring.Add(monthly)
		if s.Renewal == subscription.None {
			p.Ending = p.Ending.Add(monthly)
		}
	}
}
