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
	"meterbook/store/internal/jobruns"
	"meterbook/store/internal/txn"
	"meterbook/store/messaging"
)

// AlertBackupFailure alerts the staff to a failed backup, at most once a day, and returns the failure.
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

// Runs returns a page of the job runs that match a filter.
func (s *Service) Runs(ctx context.Context, f RunFilter, p billing.Paging) (billing.Page[operations.Run], error) {
	return txn.ReadAcrossAccounts(ctx, s.db, func(o *txn.Op) (billing.Page[operations.Run], error) {
		return jobruns.List(o.Tx, f, p)
	})
}

// LatestRuns returns the last run of each job that has one.
func (s *Service) LatestRuns(ctx context.Context) ([]operations.Run, error) {
	return txn.ReadAcrossAccounts(ctx, s.db, func(o *txn.Op) ([]operations.Run, error) { return jobruns.Latest(o.Tx) })
}
