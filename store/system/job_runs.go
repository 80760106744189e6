package system

import (
	"context"
	"errors"
	"fmt"
	"time"

	"meterbook/billing"
	"meterbook/billing/notice"
	"meterbook/billing/operations"
	"meterbook/store/db"
	"meterbook/store/internal/due"
	"meterbook/store/internal/jobruns"
	"meterbook/store/internal/txn"
	"meterbook/store/messaging"
)

// AlertBackupFailure tells the staff, at most once a day, and returns the failure.
func (s *Service) AlertBackupFailure(ctx context.Context, failure error) error {
	return messaging.AlertFailure(ctx, s.db, notice.BackupFailed, failure)
}

// RecordRun records a run of a job, with the first 4,000 characters of its errors.
func (s *Service) RecordRun(ctx context.Context, job string, took time.Duration, done txn.JobResult, asker string) error {
	r := operations.Run{Job: job, Took: took, Done: done.Count, Asker: asker}
	if err := errors.Join(done.Failures...); err != nil {
		r.Error = fmt.Sprintf("%.4000s", err)
	}
	return s.db.Transact(ctx, db.Write, func(o *txn.Op) error {
		r.At = o.Now
		return jobruns.Add(o.Tx, r)
	})
}

// RunFilter narrows a list of the jobs' runs.
type RunFilter = jobruns.Filter

// Runs returns a page of the runs that pass.
func (s *Service) Runs(ctx context.Context, f RunFilter, p billing.Paging) (billing.Page[operations.Run], error) {
	return txn.ReadAcrossAccounts(ctx, s.db, func(o *txn.Op) (billing.Page[operations.Run], error) { return jobruns.List(o.Tx, f, p) })
}

// LatestRuns returns the last run of each job that has one.
func (s *Service) LatestRuns(ctx context.Context) ([]operations.Run, error) {
	return txn.ReadAcrossAccounts(ctx, s.db, func(o *txn.Op) ([]operations.Run, error) { return jobruns.Latest(o.Tx) })
}

// StuckPeriods returns the oldest of the periods whose settlement failed.
func (s *Service) StuckPeriods(ctx context.Context, limit int) ([]operations.Stuck, error) {
	return txn.ReadAcrossAccounts(ctx, s.db, func(o *txn.Op) ([]operations.Stuck, error) { return due.Failed(o.Tx, limit) })
}

// RetryStuckPeriods has them settled without their wait.
func (s *Service) RetryStuckPeriods(ctx context.Context) error {
	return s.db.Transact(ctx, db.WriteAlone, func(o *txn.Op) error { return due.RetryFailed(o.Tx, o.Now) })
}
