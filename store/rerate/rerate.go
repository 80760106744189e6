// Package rerate follows a corrected edition of a price book. It puts a few accounts' periods at a time into
// settlement's queue, and tells each account what has changed once they are settled.
package rerate

import (
	"context"
	"fmt"

	"meterbook/billing"
	"meterbook/billing/calendar"
	"meterbook/billing/notice"
	"meterbook/billing/rerating"
	"meterbook/store/internal/accounts"
	"meterbook/store/internal/due"
	"meterbook/store/internal/reratings"
	"meterbook/store/internal/txn"
	"meterbook/store/messaging"
	"meterbook/store/metering"
)

// The queue holds one batch at a time, so a period that falls due meanwhile waits only for that. A batch ends with the
// account that reaches either limit: an account's periods are queued together, as only their sum may make it overdue.
const (
	accountsPerBatch = 64
	periodsPerBatch  = 1024
)

// Service has the operations of re-rating. A store.Store embeds it.
type Service struct {
	db       *txn.DB
	metering *metering.Service
}

// New returns the service for an open database.
func New(db *txn.DB, m *metering.Service) *Service { return &Service{db: db, metering: m} }

// Rerate continues the unfinished re-ratings until they end, or wait for another server, and counts the bills. Each
// step is a transaction, so it can be stopped anywhere, and any server can take the next.
func (s *Service) Rerate(ctx context.Context) (done txn.JobResult, err error) {
	ctx = txn.AsSystem(ctx)
	// Nearly always there is none, which a read finds out without stopping the writers.
	more, err := txn.Read(ctx, s.db, func(o *txn.Op) (bool, error) {
		_, found, err := reratings.Next(o.Tx)
		return found, err
	})
	for more && err == nil {
		var settled txn.JobResult
		settled, err = s.metering.Settle(ctx)
		done.Count += settled.Count
		done.Failures = append(done.Failures, settled.Failures...)
		if err == nil {
			more, err = txn.Write(ctx, s.db, step)
		}
	}
	if err != nil {
		return done, fmt.Errorf("re-rate after a corrected edition: %w", err)
	}
	return done, nil
}

// step finishes the accounts that have been settled or, once that is all of them, queues the next. It reports whether
// there was anything to do.
func step(o *txn.Op) (bool, error) {
	run, found, err := reratings.Next(o.Tx)
	if err != nil || !found {
		return false, err
	}
	queued, err := reratings.QueuedAccounts(o.Tx, run)
	if err != nil {
		return false, err
	}
	if len(queued) == 0 {
		return true, queueBatch(o, run)
	}
	var settled []billing.AccountID
	for _, q := range queued {
		if q.Settled {
			settled = append(settled, q.Account)
		}
	}
	if len(settled) == 0 {
		return false, nil
	}
	return true, finishAccounts(o, run, settled)
}

// queueBatch queues the periods of a run's next accounts, or ends the run if there are none.
func queueBatch(o *txn.Op, run rerating.Run) error {
	ids, err := reratings.NextAccounts(o.Tx, run, accountsPerBatch)
	if err != nil {
		return err
	}
	if len(ids) == 0 {
		run.FinishedAt = o.Now
		return reratings.Save(o.Tx, run)
	}
	if err := accounts.Lock(o.Tx, ids...); err != nil {
		return err
	}
	span := rerating.Span(o.Catalog, o.Catalog.Version(run.Product, run.Version))
	for periods := 0; len(ids) > 0 && periods < periodsPerBatch; ids = ids[1:] {
		count, err := queueAccount(o, run, ids[0], span)
		if err != nil {
			return fmt.Errorf("queue the periods of %s: %w", ids[0], err)
		}
		periods += count
		run.After = ids[0]
	}
	return reratings.Save(o.Tx, run)
}

// queueAccount queues an account's periods in a span, and counts them.
func queueAccount(o *txn.Op, run rerating.Run, id billing.AccountID, span calendar.Period) (int, error) {
	series := due.Series{Account: id, Product: run.Product}
	open, err := metering.OpenFrom(o, series)
	if err != nil {
		return 0, err
	}
	if err := reratings.AddAccount(o.Tx, run, id, o.Now, open); err != nil {
		return 0, err
	}
	return metering.QueueRerating(o, series, span)
}

// finishAccounts records each account's net change, and sends it one notice unless that is zero.
func finishAccounts(o *txn.Op, run rerating.Run, ids []billing.AccountID) error {
	if err := accounts.Lock(o.Tx, ids...); err != nil {
		return err
	}
	reason := o.Catalog.Version(run.Product, run.Version).Reason
	for _, id := range ids {
		change, err := reratings.FinishAccount(o.Tx, run, id)
		if err != nil {
			return err
		}
		if change == 0 {
			continue
		}
		a, err := o.Account(id)
		if err != nil {
			return err
		}
		facts := notice.Facts{Product: run.Product, Currency: a.Currency, Amount: change, Balance: a.Balance(), Detail: reason}
		if _, err := messaging.IssueNotice(o, a.Account, notice.PricesCorrected, facts, ""); err != nil {
			return err
		}
	}
	return nil
}

// Reratings returns the progress of the re-rating after each of a product's corrected editions, oldest first.
func (s *Service) Reratings(ctx context.Context, product billing.ProductID) ([]rerating.Progress, error) {
	return txn.Read(ctx, s.db, func(o *txn.Op) (all []rerating.Progress, err error) {
		if o.Catalog.Latest(product) == nil {
			return nil, billing.Missing("product", product)
		}
		runs, err := reratings.OfProduct(o.Tx, product)
		if err != nil {
			return nil, err
		}
		for _, run := range runs {
			p, err := reratings.ProgressOf(o.Tx, run)
			if err != nil {
				return nil, err
			}
			span := o.Catalog.Span(o.Catalog.Version(product, run.Version))
			p.Archived = rerating.Archived(span, run.ArchivedThrough)
			if p.Stuck, err = due.CountFailingIn(o.Tx, product, span); err != nil {
				return nil, err
			}
			all = append(all, p)
		}
		return all, nil
	})
}
