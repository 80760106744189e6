package accounting

import (
	"context"
	"fmt"
	"time"

	"meterbook/billing"
	"meterbook/billing/calendar"
	"meterbook/billing/invoice"
	"meterbook/billing/notice"
	"meterbook/store/db"
	"meterbook/store/internal/invoices"
	"meterbook/store/internal/txn"
	"meterbook/store/messaging"
)

// invoiceSliceTime is how long invoicing may keep the other writers out.
const invoiceSliceTime = 50 * time.Millisecond

// awaitInvoice has the account looked at when the month ends.
func (c *customer) awaitInvoice() error {
	if !c.account.UninvoicedSince.IsZero() {
		return nil
	}
	return invoices.Enqueue(c.Tx, c.account.ID, c.Now)
}

// firstToInvoice returns the account whose turn comes first and when, or the zero time.
func firstToInvoice(o *txn.Op) (billing.AccountID, time.Time, error) {
	retry, _, err := invoices.NextRetry(o.Tx)
	if err != nil {
		return "", time.Time{}, err
	}
	first, due := retry.Account, retry.Since
	heads, err := invoices.OldestPerCurrency(o.Tx)
	for _, w := range heads {
		if end := calendar.Month.At(w.Since, o.Catalog.Zone(w.Currency)).End; due.IsZero() || end.Before(due) {
			first, due = w.Account, end
		}
	}
	return first, due, err
}

// dueToInvoice returns an account whose turn has come, or none.
func dueToInvoice(o *txn.Op) (billing.AccountID, error) {
	id, due, err := firstToInvoice(o)
	if due.After(o.Now) {
		return "", err
	}
	return id, err
}

// NextInvoicing is where a sandbox's clock must stop. Whoever moves it issues
// what is due already, so there is no other server to wait for.
func NextInvoicing(o *txn.Op) (time.Time, error) {
	_, due, err := firstToInvoice(o)
	if !due.After(o.Now) {
		return time.Time{}, err
	}
	return due, err
}

// IssueInvoices issues those of every month that has ended, oldest first, and
// counts them. Whoever runs it, however often, each is issued once.
func (s *Service) IssueInvoices(ctx context.Context) (done txn.JobResult, err error) {
	ctx = txn.AsSystem(ctx)
	for ctx.Err() == nil {
		// Nearly always there is none, which a read finds out without stopping the writers.
		if id, err := txn.Read(ctx, s.db, dueToInvoice); err != nil || id == "" {
			return done, err
		}
		var current billing.AccountID
		issued, failure := txn.Transact(ctx, s.db, db.WriteAlone, func(o *txn.Op) (int, error) { return invoiceSlice(o, &current) })
		if done.Count += issued; failure == nil {
			continue
		}
		if current == "" || db.IsTransient(failure) || ctx.Err() != nil {
			return done, failure
		}
		failure = fmt.Errorf("invoice %s: %w", current, failure)
		done.Failures = append(done.Failures, failure)
		if err := s.db.Transact(ctx, db.Write, func(o *txn.Op) error { return putOffInvoice(o, current, failure) }); err != nil {
			return done, err
		}
	}
	return done, ctx.Err()
}

// invoiceSlice notes in current the account that it is working on, to blame for a failure.
func invoiceSlice(o *txn.Op, current *billing.AccountID) (issued int, err error) {
	for began := time.Now(); ; {
		if *current, err = dueToInvoice(o); err != nil || *current == "" {
			return issued, err
		}
		count, err := invoiceMonth(o, *current)
		if err != nil {
			return 0, err
		}
		if issued, *current = issued+count, ""; time.Since(began) > invoiceSliceTime {
			return issued, nil
		}
	}
}

func putOffInvoice(o *txn.Op, id billing.AccountID, failure error) error {
	if err := invoices.Postpone(o.Tx, id, o.Now.Add(txn.RetryDelay)); err != nil {
		return err
	}
	return messaging.AlertDaily(o, notice.SettlementFailed, notice.Facts{Account: id, Detail: failure.Error()})
}

// invoiceMonth issues an account's next invoice if its month has ended, and
// queues it for the month after. A month in which nothing happened has none.
func invoiceMonth(o *txn.Op, id billing.AccountID) (issued int, err error) {
	a, err := o.Account(id)
	if err != nil {
		return 0, err
	}
	latest, err := invoices.Latest(o.Tx, id)
	if err != nil {
		return 0, err
	}
	for zone := o.Catalog.Zone(a.Currency); ; issued++ {
		first, err := invoices.FirstAfter(o.Tx, id, latest)
		if err != nil {
			return 0, err
		}
		if first.IsZero() {
			return issued, invoices.Enqueue(o.Tx, id, first)
		}
		month := latest.NextPeriod(first, zone)
		if issued > 0 || month.End.After(o.Now) {
			return issued, invoices.Enqueue(o.Tx, id, invoice.Invoice{Period: month}.Month())
		}
		if latest, err = issueInvoice(o, a.Account, latest, month, zone); err != nil {
			return 0, err
		}
	}
}

func issueInvoice(o *txn.Op, a billing.Account, latest invoice.Invoice, month calendar.Period, zone *time.Location) (v invoice.Invoice, err error) {
	items, err := invoices.Items(o.Tx, a.ID, latest.LastEntry, month)
	if err != nil {
		return v, err
	}
	if v, err = latest.Next(month, items); err != nil {
		return v, err
	}
	if v.ExpectedClosing() != v.Closing {
		return v, fmt.Errorf("its month adds up to a balance of %s, but the ledger shows %s", v.ExpectedClosing(), v.Closing)
	}
	if v.Parties, err = parties(o, a); err != nil {
		return v, err
	}
	v.Account, v.Currency, v.Zone, v.IssuedAt = a.ID, a.Currency, zone.String(), o.Now
	return v, invoices.Insert(o.Tx, v)
}
