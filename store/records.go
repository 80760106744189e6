package store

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
	"meterbook/store/internal/usage"
)

// BillRecords returns a page of the records that a bill rated for a resource,
// of one type or of all, with what each contributed.
func (s *Store) BillRecords(ctx context.Context, id billing.BillID, resource billing.ResourceID, kind billing.EventType, p billing.Paging) (billing.Page[bill.Record], error) {
	ctx = forCustomers(ctx)
	return read(ctx, s, func(o *op) (page billing.Page[bill.Record], err error) {
		b, err := o.bill(id)
		if err != nil {
			return page, err
		}
		r, err := o.resource(resource)
		if err != nil || r.Account != b.Account || r.Product != b.Product {
			return page, cmp.Or(err, billing.Missing("resource", resource))
		}
		if err := o.refuseArchived(r, b.Period.Start); err != nil {
			return page, err
		}
		past, err := resources.History(o.Tx, r)
		if err != nil {
			return page, err
		}
		records, err := o.events.List(usage.Filter{Cell: usage.Cell{Period: b.Period.Start, Resource: r.Seq}, Type: kind, Through: b.Basis.Event}, p)
		return billing.MapPage(records, func(record billing.Record) bill.Record {
			return explain(o.catalog.Version(b.Product, b.Version).Book, b, past.Resource, record)
		}), err
	})
}

// Record returns a stored event, with what it contributed to its period's latest bill.
func (s *Store) Record(ctx context.Context, seq billing.EventSeq) (bill.Record, error) {
	ctx = forCustomers(ctx)
	return read(ctx, s, func(o *op) (bill.Record, error) {
		missing := billing.Missing("usage record", fmt.Sprint(seq))
		record, found, err := usage.Get(o.Tx, seq)
		if err != nil || !found {
			return bill.Record{}, cmp.Or(err, missing)
		}
		r, err := resources.Get(o.Tx, record.Subject)
		if err != nil || !o.sees(r.Account) {
			return bill.Record{}, cmp.Or(err, missing)
		}
		past, err := resources.History(o.Tx, r)
		if err != nil {
			return bill.Record{}, err
		}
		e := o.catalog.At(r.Product, record.Time)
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
