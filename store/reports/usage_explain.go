package reports

import (
	"cmp"
	"context"
	"time"

	"meterbook/billing"
	"meterbook/billing/bill"
	"meterbook/billing/book"
	"meterbook/billing/explore"
	"meterbook/store/internal/bills"
	"meterbook/store/internal/due"
	"meterbook/store/internal/resources"
	"meterbook/store/internal/txn"
)

// periodBills has the book and the bills that explain the records of one period.
type periodBills struct {
	book    *book.Book
	current *book.Book // For the records that are on no bill, if book may have been corrected since. It may be nil.
	latest  bill.Bill  // Without an id if the period has no bill.
	pending bill.Bill  // The estimated bill. It is empty if the estimate has none for the period.
}

func loadPeriodBills(o *txn.Op, series due.Series, start time.Time, e explore.Estimate) (periodBills, error) {
	r := periodBills{book: o.Catalog.At(series.Product, start).Book}
	for _, p := range e.Pending {
		if p.Product == series.Product && p.Period.Start.Equal(start) {
			r.pending = p.Bill
		}
	}
	latest, _, err := bills.Latest(o.Tx, series.Account, series.Product, start)
	r.latest = latest
	if latest.ID != 0 {
		r.current = r.book
		r.book = o.Catalog.Version(latest.Product, latest.Version).Book
	}
	return r.indexed(), err
}

// indexed prepares the bills for many records, each of which looks up its lines.
func (r periodBills) indexed() periodBills {
	r.latest.Statement = r.latest.Statement.Indexed()
	r.pending.Statement = r.pending.Statement.Indexed()
	return r
}

// explain prices a record by the latest bill or, if only the estimate includes it, by that.
func (r periodBills) explain(resource resources.Timeline, record billing.Record) bill.Record {
	current := cmp.Or(r.current, r.book)
	switch {
	case record.Seq <= r.latest.Basis.Event:
		return bill.Explain(r.book, r.latest, resource.On(r.latest.Statement), record)
	case record.Seq > r.pending.Basis.Event:
		return bill.Explain(current, r.latest, resource.On(r.latest.Statement), record)
	}
	explained := bill.Explain(current, r.pending, resource.On(r.pending.Statement), record)
	explained.Estimated = true
	return explained
}

// EstimateRecord uses an estimate to price a record that is on no bill yet.
func (s *Service) EstimateRecord(ctx context.Context, r bill.Record, e explore.Estimate) (bill.Record, error) {
	return txn.ReadAccount(ctx, s.db, r.Account, func(o *txn.Op) (bill.Record, error) {
		explained, err := explainAll(o, r.Account, []billing.Record{r.Record}, e)
		if len(explained) == 0 {
			return r, err
		}
		return explained[0], nil
	})
}

// explainAll explains the records that belong to an account, and leaves out any others.
func explainAll(
	o *txn.Op, account billing.AccountID, records []billing.Record, e explore.Estimate,
) (explained []bill.Record, err error) {
	type periodKey struct {
		due.Series
		start int64
	}
	type owner struct {
		due.Series
		timeline resources.Timeline
		sharesID bool // The next record with its id may be another resource's.
	}
	owners := map[billing.ResourceID]owner{}
	periods := map[periodKey]periodBills{}
	for _, record := range records {
		of, known := owners[record.Subject]
		if !known || of.sharesID {
			r, err := resources.OfRecord(o.Tx, record)
			if err != nil {
				return nil, err
			}
			if of.timeline, err = resources.TimelineOf(o.Tx, r); err != nil {
				return nil, err
			}
			of.Series = due.Series{Account: r.Account, Product: r.Product}
			of.sharesID = r.ReusesID || r.RetiredID != ""
			owners[r.ID] = of
		}
		if of.Account != account {
			continue
		}
		start := o.Catalog.At(of.Product, record.Time).Period(record.Time).Start
		key := periodKey{of.Series, start.Unix()}
		if _, known := periods[key]; !known {
			if periods[key], err = loadPeriodBills(o, of.Series, start, e); err != nil {
				return nil, err
			}
		}
		explained = append(explained, periods[key].explain(of.timeline, record))
	}
	return explained, nil
}
