package reports

import (
	"context"
	"time"

	"meterbook/billing"
	"meterbook/billing/bill"
	"meterbook/billing/calendar"
	"meterbook/billing/explore"
	"meterbook/store/internal/bills"
	"meterbook/store/internal/subscriptions"
	"meterbook/store/internal/txn"
)

// Explore adds up an account's bills and orders, and what is estimated of the rest.
func (s *Service) Explore(ctx context.Context, account billing.AccountID, q explore.Query, e explore.Estimate) (*explore.Report, error) {
	if err := q.Check(); err != nil {
		return nil, err
	}
	return txn.ReadAccount(ctx, s.db, account, func(o *txn.Op) (*explore.Report, error) {
		report, span := explore.NewReport(q), calendar.Period{Start: q.Previous().Start, End: q.Span.End}
		each := bills.EachPart
		if q.By == explore.ByProduct {
			each = bills.EachTotal
		}
		periods := map[billing.ProductID]calendar.Period{}
		if err := each(o.Tx, account, q.Product, startsTouching(o, span), func(s bills.DatedPart) error {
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

// startsTouching widens a span to the start of every product's period that touches it.
func startsTouching(o *txn.Op, span calendar.Period) calendar.Period {
	starts := span
	for _, e := range o.Catalog.Current(span.Start) {
		starts.Start = calendar.Earlier(starts.Start, e.Period(span.Start).Start)
	}
	return starts
}

// BillRuns is Bills with each product's hourly bills of a zone's day as one entry.
func (s *Service) BillRuns(ctx context.Context, account billing.AccountID, f bill.Filter, zone *time.Location, p billing.Paging) (billing.Page[bill.Run], error) {
	return txn.ReadAccount(ctx, s.db, account, func(o *txn.Op) (billing.Page[bill.Run], error) { return bills.ListByDay(o.Tx, account, f, zone, p) })
}
