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

// invoiceBatchTime is how long one transaction of invoicing may keep the other writers out.
const invoiceBatchTime = 50 * time.Millisecond

// IssueInvoices issues the invoices of every month that has ended, oldest first, and counts them. Whoever runs it,
// however often, each is issued once.
func (s *Service) IssueInvoices(ctx context.Context) (result txn.JobResult, err error) {
	ctx = txn.AsSystem(ctx)
	for ctx.Err() == nil {
		// Nearly always none is due, which a read finds out without stopping the writers.
		id, err := txn.Read(ctx, s.db, dueForInvoicing)
		if err != nil {
			return result, fmt.Errorf("find the next account to invoice: %w", err)
		}
		if id == "" {
			return result, nil
		}

		var current billing.AccountID
		issued, failure := txn.Transact(ctx, s.db, db.WriteAlone, func(o *txn.Op) (int, error) {
			return issueInvoiceBatch(o, &current)
		})
		result.Count += issued
		if failure == nil {
			continue
		}
		if current == "" || db.IsTransient(failure) || ctx.Err() != nil {
			return result, fmt.Errorf("issue invoices: %w", failure)
		}
		failure = fmt.Errorf("invoice %s: %w", current, failure)
		result.Failures = append(result.Failures, failure)
		if err := s.postponeInvoice(ctx, current, failure); err != nil {
			return result, fmt.Errorf("postpone the invoice of %s: %w", current, err)
		}
	}
	return result, ctx.Err()
}

// issueInvoiceBatch invoices due accounts for up to invoiceBatchTime. It keeps the account that it is working on in
// current, so that a failure can be put down to it.
func issueInvoiceBatch(o *txn.Op, current *billing.AccountID) (issued int, err error) {
	began := time.Now()
	for {
		*current, err = dueForInvoicing(o)
		if err != nil || *current == "" {
			return issued, err
		}
		count, err := invoiceMonth(o, *current)
		if err != nil {
			return 0, err
		}
		issued += count
		*current = ""
		if time.Since(began) > invoiceBatchTime {
			return issued, nil
		}
	}
}

// postponeInvoice schedules a retry for an account whose invoice failed, and alerts the staff.
func (s *Service) postponeInvoice(ctx context.Context, id billing.AccountID, failure error) error {
	return s.db.Transact(ctx, db.Write, func(o *txn.Op) error {
		if err := invoices.Postpone(o.Tx, id, o.Now.Add(txn.RetryDelay)); err != nil {
			return err
		}
		return messaging.AlertDaily(o, notice.SettlementFailed, notice.Facts{Account: id, Detail: failure.Error()})
	})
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
	zone := o.Catalog.Zone(a.Currency)
	for ; ; issued++ {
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

func issueInvoice(
	o *txn.Op, a billing.Account, latest invoice.Invoice, month calendar.Period, zone *time.Location,
) (v invoice.Invoice, err error) {
	items, err := invoices.Items(o.Tx, a.ID, latest.LastEntry, month)
	if err != nil {
		return v, err
	}
	if v, err = latest.Next(month, items); err != nil {
		return v, err
	}
	if v.ExpectedClosing() != v.Closing {
		return v, fmt.Errorf("its month adds up to a balance of %s, but the ledger shows %s",
			v.ExpectedClosing(), v.Closing)
	}
	seller, err := sellerSetting.Get(o.Tx)
	if err != nil {
		return v, err
	}
	v.Parties = invoice.Between(seller, a)
	v.Account = a.ID
	v.Currency = a.Currency
	v.Zone = zone.String()
	v.IssuedAt = o.Now
	v = v.WithTerms(a.PaymentDays)
	if err := invoices.Insert(o.Tx, v); err != nil {
		return v, err
	}
	if err := invoices.AddReceivable(o.Tx, v); err != nil {
		return v, err
	}
	if err := announceInvoice(o, a); err != nil {
		return v, err
	}
	return v, scheduleCollection(o, a)
}
