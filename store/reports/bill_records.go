package reports

import (
	"cmp"
	"context"
	"fmt"

	"meterbook/billing"
	"meterbook/billing/bill"
	"meterbook/billing/book"
	"meterbook/billing/rating"
	"meterbook/store/internal/bills"
	"meterbook/store/internal/resources"
	"meterbook/store/internal/txn"
	"meterbook/store/internal/usage"
	"meterbook/store/metering"
)

// BillRecords returns a page of the records that a bill rated for a resource,
// of one type or of all, with what each contributed.
func (s *Service) BillRecords(ctx context.Context, id billing.BillID, resource billing.ResourceID, kind billing.EventType, p billing.Paging) (billing.Page[bill.Record], error) {
	ctx = txn.ForCustomers(ctx)
	return txn.Read(ctx, s.db, func(o *txn.Op) (page billing.Page[bill.Record], err error) {
		b, past, err := billedResource(o, id, resource)
		if err != nil {
			return page, err
		}
		cell := usage.Cell{Period: b.Period.Start, Resource: past.Seq}
		records, err := o.Events.List(usage.Filter{Cell: cell, Type: kind, Through: b.Basis.Event}, p)
		page = billing.MapPage(records, func(record billing.Record) bill.Record {
			return explain(o.Catalog.Version(b.Product, b.Version).Book, b, past.Resource, record)
		})
		for i := 0; i < len(page.Items) && err == nil; i++ {
			if r := &page.Items[i]; r.Voided {
				r.VoidedLater, err = usage.VoidedAfter(o.Tx, r.Seq, b.Basis.Void)
			}
		}
		return page, err
	})
}

// billedResource returns a bill and the history of one of its resources, unless their records have been archived.
func billedResource(o *txn.Op, id billing.BillID, resource billing.ResourceID) (b bill.Bill, past resources.Timeline, err error) {
	if b, err = o.Bill(id); err != nil {
		return b, past, err
	}
	r, err := o.Resource(resource)
	if err != nil || r.Account != b.Account || r.Product != b.Product {
		return b, past, cmp.Or(err, billing.Missing("resource", resource))
	}
	if err := metering.CheckNotArchived(o, r, b.Period.Start); err != nil {
		return b, past, err
	}
	past, err = resources.TimelineOf(o.Tx, r)
	return b, past, err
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
		r, err := resources.Get(o.Tx, record.Subject)
		if err != nil || !o.CanSee(r.Account) {
			return bill.Record{}, cmp.Or(err, missing)
		}
		past, err := resources.TimelineOf(o.Tx, r)
		if err != nil {
			return bill.Record{}, err
		}
		e := o.Catalog.At(r.Product, record.Time)
		latest, _, err := bills.Latest(o.Tx, r.Account, r.Product, e.Period(record.Time).Start)
		return explain(e.Book, latest, past.Resource, record), err
	})
}

func explain(b *book.Book, on bill.Bill, r rating.Resource, record billing.Record) bill.Record {
	explained := bill.Record{Record: record, Book: b, Account: on.Account}
	if record.Seq > on.Basis.Event {
		on = bill.Bill{}
	}
	// Only a voided event can be one that its version of the book does not read.
	if u, err := rating.Read(b, record.Event); err == nil {
		explained.Bill, explained.Usage, explained.Explanation = on.ID, u, rating.Explain(b, on.Statement, r, u)
	}
	return explained
}
