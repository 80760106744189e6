package accounting

import (
	"context"
	"fmt"
	"time"

	"meterbook/billing"
	"meterbook/billing/notice"
	"meterbook/store/db"
	"meterbook/store/internal/invoices"
	"meterbook/store/internal/txn"
	"meterbook/store/messaging"
)

// An invoice reads every bill of its month, so a batch of them is added up in a snapshot. Only storing them keeps the
// other writers out, which their numbers need.
const (
	invoiceBatch     = 32
	invoiceBatchTime = 200 * time.Millisecond // Of adding up.
)

// IssueInvoices issues the invoices of every month that has ended and is settled, oldest first, and counts them.
// Whoever runs it, however often, each is issued once.
func (s *Service) IssueInvoices(ctx context.Context) (result txn.JobResult, err error) {
	ctx = txn.AsSystem(ctx)
	var busy []billing.AccountID // Their bills are being issued elsewhere, so they are left to the next run.
	for isFirst := true; ctx.Err() == nil; isFirst = false {
		ids, err := txn.Read(ctx, s.db, func(o *txn.Op) ([]billing.AccountID, error) { return dueForInvoicing(o, busy) })
		if err != nil {
			return result, fmt.Errorf("find the next accounts to invoice: %w", err)
		}
		if len(ids) == 0 {
			return result, nil
		}
		if isFirst { // After downtime, the month's bills may still be to come.
			settled, err := s.metering.Settle(ctx)
			result.Failures = settled.Failures
			if err != nil {
				return result, fmt.Errorf("settle before invoicing: %w", err)
			}
		}
		var batch invoiceBatchResult
		failure := s.issueInvoiceBatch(ctx, ids, &batch)
		if failure == nil {
			result.Count += batch.issued
			busy = append(busy, batch.busy...)
			continue
		}
		if batch.current == "" || db.IsTransient(failure) || ctx.Err() != nil {
			return result, fmt.Errorf("issue invoices: %w", failure)
		}
		failure = fmt.Errorf("invoice %s: %w", batch.current, failure)
		result.Failures = append(result.Failures, failure)
		if err := s.postponeInvoice(ctx, batch.current, failure); err != nil {
			return result, fmt.Errorf("postpone the invoice of %s: %w", batch.current, err)
		}
	}
	return result, ctx.Err()
}

type invoiceBatchResult struct {
	issued  int
	busy    []billing.AccountID
	current billing.AccountID // The account that is being worked on, so that a failure can be put down to it.
}

// issueInvoiceBatch takes the next step for as many of some accounts as it can add up in invoiceBatchTime.
func (s *Service) issueInvoiceBatch(ctx context.Context, ids []billing.AccountID, batch *invoiceBatchResult) error {
	began := time.Now()
	steps, err := txn.Read(ctx, s.db, func(o *txn.Op) (steps []invoiceStep, err error) {
		for _, batch.current = range ids {
			step, err := planInvoice(o, batch.current)
			if err != nil {
				return nil, err
			}
			steps = append(steps, step)
			if time.Since(began) > invoiceBatchTime {
				break
			}
		}
		batch.current = ""
		return steps, nil
	})
	if err != nil {
		return err
	}
	return s.db.Transact(ctx, db.WriteAlone, func(o *txn.Op) error {
		*batch = invoiceBatchResult{}
		for _, planned := range steps {
			batch.current = planned.account
			taken, err := takeInvoiceStep(o, planned)
			if err != nil {
				return err
			}
			if taken.busy {
				batch.busy = append(batch.busy, batch.current)
			} else if taken.invoice != nil {
				batch.issued++
			}
		}
		batch.current = ""
		return nil
	})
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
