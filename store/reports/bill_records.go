package reports

import (
	"cmp"
	"context"
	"fmt"

	"meterbook/billing"
	"meterbook/billing/bill"
	"meterbook/billing/explore"
	"meterbook/store/internal/due"
	"meterbook/store/internal/resources"
	"meterbook/store/internal/txn"
	"meterbook/store/internal/usage"
	"meterbook/store/metering"
)

// BillRecords returns a page of the records that a bill rated for a resource,
// of one type or of all, with what each contributed.
func (s *Service) BillRecords(
	ctx context.Context, id billing.BillID, resource billing.ResourceID, kind billing.EventType, p billing.Paging,
) (billing.Page[bill.Record], error) {
	ctx = txn.ForCustomers(ctx)
	return txn.Read(ctx, s.db, func(o *txn.Op) (page billing.Page[bill.Record], err error) {
		b, timeline, err := loadBilledResource(o, id, resource)
		if err != nil {
			return page, err
		}
		cell := usage.Cell{Period: b.Period.Start, Resource: timeline.Seq}
		records, err := o.Events.List(usage.Filter{Cell: cell, Type: kind, Through: b.Basis.Event}, p)
		if err != nil {
			return page, err
		}
		prices := o.Catalog.Version(b.Product, b.Version).Book
		b.Statement = b.Statement.Indexed()
		page = billing.MapPage(records, func(record billing.Record) bill.Record {
			return bill.Explain(prices, b, timeline.On(b.Statement), record)
		})
		for i, r := range page.Items {
			if !r.Voided {
				continue
			}
			if page.Items[i].VoidedLater, err = usage.VoidedAfter(o.Tx, r.Seq, b.Basis.Void); err != nil {
				return page, err
			}
		}
		return page, nil
	})
}

// loadBilledResource returns a bill and the timeline of one of its resources. It refuses archived periods.
func loadBilledResource(
	o *txn.Op, id billing.BillID, resource billing.ResourceID,
) (b bill.Bill, timeline resources.Timeline, err error) {
	if b, err = o.Bill(id); err != nil {
		return b, timeline, err
	}
	r, err := resources.Billed(o.Tx, b.Account, b.Product, resource, b.Period.End, b.Basis.Phase)
	if err != nil {
		return b, timeline, err
	}
	if err := metering.CheckNotArchived(o, r, b.Period.Start); err != nil {
		return b, timeline, err
	}
	timeline, err = resources.TimelineOf(o.Tx, r)
	return b, timeline, err
}

// Record returns a stored event, with what it contributed to its period's latest bill.
func (s *Service) Record(ctx context.Context, seq billing.EventSeq) (bill.Record, error) {
	ctx = txn.ForCustomers(ctx)
	return txn.Read(ctx, s.db, func(o *txn.Op) (bill.Record, error) {
		missing := billing.Missing("usage record", fmt.Sprint(seq))
		record, found, err := usage.Get(o.Tx, seq)
		if err != nil || !found {
			return bill.Record{}, cmp.Or(err, missing)
		}
		r, err := resources.OfRecord(o.Tx, record)
		if err != nil || !o.CanSee(r.Account) {
			return bill.Record{}, cmp.Or(err, missing)
		}
		timeline, err := resources.TimelineOf(o.Tx, r)
		if err != nil {
			return bill.Record{}, err
		}
		e := o.Catalog.At(r.Product, record.Time)
		series := due.Series{Account: r.Account, Product: r.Product}
		period, err := loadPeriodBills(o, series, e.Period(record.Time).Start, explore.Estimate{})
		return period.explain(timeline, record), err
	})
}
