package store

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"meterbook/billing"
	"meterbook/billing/bill"
	"meterbook/billing/money"
	"meterbook/billing/wallet"
	"meterbook/store/db"
	"meterbook/store/internal/bills"
	"meterbook/store/internal/due"
	"meterbook/store/internal/usage"
)

// PreviewTopUp returns the entry that TopUp would make, and changes nothing.
func (s *Store) PreviewTopUp(ctx context.Context, t TopUp) (wallet.Entry, error) {
	return s.rehearseEntry(ctx, t.Account, checkPositive(t.Amount), func(c *customer) (wallet.Entry, error) { return c.topUp(t) })
}

// PreviewPayout returns the entry that PayOut would make, and changes nothing.
func (s *Store) PreviewPayout(ctx context.Context, p Payout) (wallet.Entry, error) {
	return s.rehearseEntry(ctx, p.Account, checkPositive(p.Amount), func(c *customer) (wallet.Entry, error) { return c.payOut(p) })
}

func (s *Store) rehearseEntry(ctx context.Context, id billing.AccountID, invalid error, post func(*customer) (wallet.Entry, error)) (wallet.Entry, error) {
	if invalid != nil {
		return wallet.Entry{}, invalid
	}
	return answer(ctx, s, db.Rehearse, func(o *op) (wallet.Entry, error) { return ask(o, id, post) })
}

// PreviewCorrection returns the adjustment that Correct would issue. It only
// reads, since a rehearsal would use up a bill's number on PostgreSQL.
func (s *Store) PreviewCorrection(ctx context.Context, co Correction) (bill.Bill, error) {
	return read(ctx, s, func(o *op) (bill.Bill, error) {
		of, err := o.summary(co.Bill)
		if err != nil {
			return bill.Bill{}, err
		}
		next, _, err := o.draftCorrection(of, co)
		return next, err
	})
}

// PreviewVoid rates an event's period with it and without it.
func (s *Store) PreviewVoid(ctx context.Context, seq billing.EventSeq) (bill.Voiding, error) {
	return read(ctx, s, func(o *op) (bill.Voiding, error) {
		record, found, err := usage.Get(o.Tx, seq)
		if err != nil || !found {
			return bill.Voiding{}, cmp.Or(err, billing.Missing("usage record", fmt.Sprint(seq)))
		}
		r, err := o.resource(record.Subject)
		if err != nil {
			return bill.Voiding{}, err
		}
		if err := o.refuseFinal(r, record.Time); err != nil {
			return bill.Voiding{}, err
		}
		return o.voiding(due.Series{Account: r.Account, Product: r.Product}, record)
	})
}

func (o *op) voiding(series due.Series, record billing.Record) (v bill.Voiding, err error) {
	e := o.catalog.At(series.Product, record.Time)
	v.Period = e.Period(record.Time)
	for _, kind := range e.Events {
		v.Level = v.Level || kind.Type == record.Type && kind.SetsLevel()
	}
	latest, issued, err := bills.Latest(o.Tx, series.Account, series.Product, v.Period.Start)
	if err != nil {
		return v, err
	}
	account, err := o.account(series.Account)
	if err != nil {
		return v, err
	}
	billed := &latest
	if len(issued) == 0 {
		billed = nil
	}
	taxed, err := o.taxation(account, v.Period, billed)
	if err != nil {
		return v, err
	}
	r, err := o.rater(series, everything)
	if err != nil {
		return v, err
	}
	with, _, err := r.rateLike(e.Book, v.Period, taxed)
	v.OverLimit = errors.Is(err, money.ErrRange) // Voiding is the remedy, so it must be on offer.
	if err != nil && !v.OverLimit {
		return v, err
	}
	r.without = record.Seq
	without, _, err := r.rateLike(e.Book, v.Period, taxed)
	if v.OverLimit || errors.Is(err, money.ErrRange) {
		v.OverLimit, v.Billed = true, len(issued) > 0
		return v, nil
	}
	v.With, v.Without, v.Change = with.Total, without.Total, without.Total-with.Total
	if v.Billed = len(issued) > 0; v.Billed {
		v.Change = max(v.Change, -bill.Add(issued).Total)
	}
	return v, err
}
