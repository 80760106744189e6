package metering

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"meterbook/billing"
	"meterbook/billing/bill"
	"meterbook/billing/calendar"
	"meterbook/billing/money"
	"meterbook/billing/rating"
	"meterbook/store/internal/accounts"
	"meterbook/store/internal/bills"
	"meterbook/store/internal/due"
	"meterbook/store/internal/resources"
	"meterbook/store/internal/txn"
	"meterbook/store/internal/usage"
)

// PreviewVoid returns what voiding an event would change, by rating its period with and without it.
func (s *Service) PreviewVoid(ctx context.Context, seq billing.EventSeq) (bill.Voiding, error) {
	return txn.Read(ctx, s.db, func(o *txn.Op) (bill.Voiding, error) {
		record, found, err := usage.Get(o.Tx, seq)
		if err != nil || !found {
			return bill.Voiding{}, cmp.Or(err, billing.Missing("usage record", fmt.Sprint(seq)))
		}
		return previewVoid(o, record)
	})
}

// PreviewVoidEvent is PreviewVoid for an event's source and id.
func (s *Service) PreviewVoidEvent(ctx context.Context, source billing.Source, id billing.EventID) (bill.Voiding, error) {
	return txn.Read(ctx, s.db, func(o *txn.Op) (bill.Voiding, error) {
		record, found, err := o.Events.Find(source, id)
		if err != nil || !found {
			return bill.Voiding{}, cmp.Or(err, billing.Missing("event", id))
		}
		return previewVoid(o, record)
	})
}

func previewVoid(o *txn.Op, record billing.Record) (v bill.Voiding, err error) {
	resource, err := resources.OfRecord(o.Tx, record)
	if err != nil {
		return v, err
	}
	if err := CheckVoidable(o, resource, record.Time); err != nil {
		return v, err
	}
	series := due.Series{Account: resource.Account, Product: resource.Product}
	e := o.Catalog.At(series.Product, record.Time)
	v.Period = e.Period(record.Time)
	for _, kind := range e.Events {
		v.Level = v.Level || kind.Type == record.Type && kind.SetsLevel()
	}
	account, err := o.Account(series.Account)
	if err != nil {
		return v, err
	}
	taxed, issued, err := previewTerms(o, account, series, v.Period)
	if err != nil {
		return v, err
	}
	r, err := newRaterFrom(o, series, v.Period.Start)
	if err != nil {
		return v, err
	}
	with, _, err := r.RateWithTermsOf(e.Book, v.Period, taxed)
	v.OverLimit = errors.Is(err, money.ErrRange) // Voiding is the remedy, so it must be on offer.
	if err != nil && !v.OverLimit {
		return v, err
	}
	r.excludeEvent = record.Seq
	without, _, err := r.RateWithTermsOf(e.Book, v.Period, taxed)
	if v.OverLimit || errors.Is(err, money.ErrRange) {
		v.OverLimit = true
		v.Billed = len(issued) > 0
		return v, nil
	}
	v.With = with.Total
	v.Without = without.Total
	v.Change = cappedChange(with, without, issued)
	v.Billed = len(issued) > 0
	if err != nil {
		return v, err
	}
	v.Monthly = !with.Closing.Equal(without.Closing)
	err = previewRestOfMonth(o, r, account, &v, with.Closing, without.Closing)
	return v, err
}

// previewRestOfMonth rates the periods after a voiding's own, from the totals with and without its record, until those
// agree or the present is reached.
func previewRestOfMonth(o *txn.Op, r Rater, account accounts.Row, v *bill.Voiding, with, without rating.Totals) error {
	series := r.months.series
	for start := v.Period.End; start.Before(o.Now) && !with.Equal(without); {
		e := o.Catalog.At(series.Product, start)
		period := e.Period(start)
		taxed, issued, err := previewTerms(o, account, series, period)
		if err != nil {
			return err
		}
		before, _, errBefore := r.Resuming(with).RateWithTermsOf(e.Book, period, taxed)
		after, _, errAfter := r.Resuming(without).RateWithTermsOf(e.Book, period, taxed)
		if err := cmp.Or(errBefore, errAfter); errors.Is(err, money.ErrRange) {
			return nil // That period cannot be billed as it is, which must not keep a record from being voided.
		} else if err != nil {
			return err
		}
		if change := cappedChange(before, after, issued); change != 0 {
			v.Later++
			v.LaterChange += change
		}
		with, without, start = before.Closing, after.Closing, period.End
	}
	return nil
}

// previewTerms returns a statement with a period's discount and tax, and the bills that the period has.
func previewTerms(
	o *txn.Op, account accounts.Row, series due.Series, period calendar.Period,
) (taxed rating.Statement, issued []bill.Summary, err error) {
	latest, issued, err := bills.Latest(o.Tx, series.Account, series.Product, period.Start)
	if err != nil || len(issued) > 0 {
		return latest.Statement, issued, err
	}
	taxed, err = periodTerms(o, account, series.Product, period, nil)
	return taxed, nil, err
}

// cappedChange returns the difference between two ratings of a period, which refunds no more than it was billed.
func cappedChange(with, without rating.Statement, issued []bill.Summary) money.Amount {
	change := without.Total - with.Total
	if len(issued) > 0 {
		return max(change, -bill.Add(issued).Total)
	}
	return change
}
