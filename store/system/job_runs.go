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
	"meterbook/store/internal/runs"
	"meterbook/store/internal/txn"
	"meterbook/store/messaging"
)

// BackupFailed tells the staff, at most once a day, and returns the failure.
func (s *Service) BackupFailed(ctx context.Context, failure error) error {
	return messaging.AlertFailure(ctx, s.db, notice.BackupFailed, failure)
}

// NoteRun records a run of a job, with the first 4,000 characters of its errors.
func (s *Service) NoteRun(ctx context.Context, job string, took time.Duration, done txn.Done, asker string) error {
	r := operations.Run{Job: job, Took: took, Done: done.Count, Asker: asker}
	if err := errors.Join(done.Failures...); err != nil {
		r.Error = fmt.Sprintf("%.4000s", err)
	}
	return s.db.Do(ctx, db.Write, func(o *txn.Op) error {
		r.At = o.Now
		return runs.Add(o.Tx, r)
	})
}

// RunFilter narrows a list of the jobs' runs.
type RunFilter = runs.Filter

// Runs returns a page of the runs that pass.
func (s *Service) Runs(ctx context.Context, f RunFilter, p billing.Paging) (billing.Page[operations.Run], error) {
	return txn.StaffList(ctx, s.db, func(o *txn.Op) (billing.Page[operations.Run], error) { return runs.List(o.Tx, f, p) })
}

// LatestRuns returns the last run of each job that has one.
func (s *Service) LatestRuns(ctx context.Context) ([]operations.Run, error) {
	return txn.StaffRead(ctx, s.db, func(o *txn.Op) ([]operations.Run, error) { return runs.Latest(o.Tx) })
}

// StuckPeriods returns the oldest of the periods whose settlement failed.
func (s *Service) StuckPeriods(ctx context.Context, limit int) ([]operations.Stuck, error) {
	return txn.StaffRead(ctx, s.db, func(o *txn.Op) ([]operations.Stuck, error) { return due.Stuck(o.Tx, limit) })
}

// RetryStuckPeriods has them settled without their wait.
func (s *Service) RetryStuckPeriods(ctx context.Context) error {
	return s.db.Do(ctx, db.WriteAlone, func(o *txn.Op) error { return due.Retry(o.Tx, o.Now) })
}
