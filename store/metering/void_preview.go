package metering

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"meterbook/billing"
	"meterbook/billing/bill"
	"meterbook/billing/money"
	"meterbook/store/internal/bills"
	"meterbook/store/internal/due"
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
		r, err := o.Resource(record.Subject)
		if err != nil {
			return bill.Voiding{}, err
		}
		if err := CheckVoidable(o, r, record.Time); err != nil {
			return bill.Voiding{}, err
		}
		return previewVoid(o, due.Series{Account: r.Account, Product: r.Product}, record)
	})
}

func previewVoid(o *txn.Op, series due.Series, record billing.Record) (v bill.Voiding, err error) {
	e := o.Catalog.At(series.Product, record.Time)
	v.Period = e.Period(record.Time)
	for _, kind := range e.Events {
		v.Level = v.Level || kind.Type == record.Type && kind.SetsLevel()
	}
	v.Monthly = e.UsesBillingMonths()
	latest, issued, err := bills.Latest(o.Tx, series.Account, series.Product, v.Period.Start)
	if err != nil {
		return v, err
	}
	account, err := o.Account(series.Account)
	if err != nil {
		return v, err
	}
	billed := &latest
	if len(issued) == 0 {
		billed = nil
	}
	taxed, err := periodTerms(o, account, series.Product, v.Period, billed)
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
	v.Change = without.Total - with.Total
	v.Billed = len(issued) > 0
	if v.Billed {
		v.Change = max(v.Change, -bill.Add(issued).Total)
	}
	return v, err
}
