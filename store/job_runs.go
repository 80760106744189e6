package store

import (
	"context"
	"errors"
	"fmt"
	"time"

	"meterbook/billing"
	"meterbook/billing/operations"
	"meterbook/store/db"
	"meterbook/store/internal/due"
	"meterbook/store/internal/runs"
)

// NoteRun records a run of a job, with the first 4,000 characters of its errors.
func (s *Store) NoteRun(ctx context.Context, job string, took time.Duration, done Done, asker string) error {
	r := operations.Run{Job: job, Took: took, Done: done.Count, Asker: asker}
	if err := errors.Join(done.Failures...); err != nil {
		r.Error = fmt.Sprintf("%.4000s", err)
	}
	return s.run(ctx, db.Write, func(o *op) error {
		r.At = o.now
		return runs.Add(o.Tx, r)
	})
}

// RunFilter narrows a list of the jobs' runs.
type RunFilter = runs.Filter

// Runs returns a page of the runs that pass.
func (s *Store) Runs(ctx context.Context, f RunFilter, p billing.Paging) (billing.Page[operations.Run], error) {
	return staffList(ctx, s, func(o *op) (billing.Page[operations.Run], error) { return runs.List(o.Tx, f, p) })
}

// LatestRuns returns the last run of each job that has one.
func (s *Store) LatestRuns(ctx context.Context) ([]operations.Run, error) {
	return staffRead(ctx, s, func(o *op) ([]operations.Run, error) { return runs.Latest(o.Tx) })
}

// StuckPeriods returns the oldest of the periods whose settlement failed.
func (s *Store) StuckPeriods(ctx context.Context, limit int) ([]operations.Stuck, error) {
	return staffRead(ctx, s, func(o *op) ([]operations.Stuck, error) { return due.Stuck(o.Tx, limit) })
}

// RetryStuckPeriods has them settled without their wait.
func (s *Store) RetryStuckPeriods(ctx context.Context) error {
	return s.run(ctx, db.WriteAlone, func(o *op) error { return due.Retry(o.Tx, o.now) })
}
