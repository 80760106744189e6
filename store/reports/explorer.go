package reports

import (
	"context"

	"meterbook/billing"
	"meterbook/billing/calendar"
	"meterbook/billing/explore"
	"meterbook/store/internal/bills"
	"meterbook/store/internal/subscriptions"
	"meterbook/store/internal/txn"
)

// Explore adds up an account's bills and orders, and the estimate of its unbilled usage.
func (s *Service) Explore(
	ctx context.Context, account billing.AccountID, q explore.Query, e explore.Estimate,
) (*explore.Report, error) {
	if err := q.Check(); err != nil {
		return nil, err
	}
	return txn.ReadAccount(ctx, s.db, account, func(o *txn.Op) (*explore.Report, error) {
		report := explore.NewReport(q)
		span := calendar.Period{Start: q.Previous().Start, End: q.Span.End}
		each := bills.EachPart
		if q.By == explore.ByProduct && q.Value == "" {
			each = bills.EachTotal
		}
		periods := map[billing.ProductID]calendar.Period{}
		if err := each(o.Tx, account, q.Product, widenToPeriods(o, span), func(s bills.DatedPart) error {
			if !periods[s.Product].Start.Equal(s.Start) {
				periods[s.Product] = o.Catalog.At(s.Product, s.Start).Period(s.Start)
			}
			report.AddBilled(s.Product, periods[s.Product], s.Part)
			return nil
		}); err != nil {
			return nil, err
		}
		orders, err := subscriptions.OrdersOverlapping(o.Tx, account, span)
		if err != nil {
			return nil, err
		}
		for _, order := range orders {
			report.AddOrder(order)
		}
		e.Pending, err = stillPending(o, e.Pending)
		report.AddEstimate(e)
		return report, err
	})
}

// stillPending leaves out what has been billed since it was estimated, so that nothing counts twice.
func stillPending(o *txn.Op, estimated []explore.Pending) (pending []explore.Pending, err error) {
	for _, p := range estimated {
		issued, err := bills.OfPeriod(o.Tx, p.Account, p.Product, p.Period.Start)
		if err != nil {
			return nil, err
		}
		if len(issued) == p.Revision {
			pending = append(pending, p)
		}
	}
	return pending, nil
}

// widenToPeriods moves a span's start back to that of every product's period which contains it.
func widenToPeriods(o *txn.Op, span calendar.Period) calendar.Period {
	starts := span
	for _, e := range o.Catalog.Current(span.Start) {
		starts.Start = calendar.Earlier(starts.Start, e.Period(span.Start).Start)
	}
	return starts
}
