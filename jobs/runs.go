package jobs

import (
	"cmp"
	"context"
	"errors"
	"log/slog"
	"slices"
	"time"

	"meterbook/billing"
	"meterbook/billing/operations"
	"meterbook/store"
)

// List describes the jobs that this server runs.
func (r *Runner) List() (list []operations.Job) {
	for _, j := range r.jobs {
		list = append(list, operations.Job{Name: string(j.name), Every: j.every})
	}
	return list
}

// RunNow runs a job at a staff user's request, unless it is already running. The outcome goes to the job history.
func (r *Runner) RunNow(ctx context.Context, name Name, requestedBy billing.Email) (ran bool, err error) {
	i := slices.IndexFunc(r.jobs, func(j job) bool { return j.name == name })
	if i < 0 {
		return false, billing.Missing("job", name)
	}
	if !r.busy[name].TryLock() {
		return false, nil
	}
	defer r.busy[name].Unlock()
	if err := r.runFor(ctx, r.jobs[i], string(requestedBy)); err != nil {
		slog.ErrorContext(ctx, "a job failed", "job", name, "error", err)
	}
	return true, nil
}

// run is a scheduled run. It waits only for a manual one; the schedule decides whether its own runs may overlap.
func (r *Runner) run(ctx context.Context, j job) error {
	r.busy[j.name].RLock()
	defer r.busy[j.name].RUnlock()
	return r.runFor(ctx, j, "")
}

func (r *Runner) runFor(ctx context.Context, j job, requestedBy string) error {
	if wait, err := r.mustWait(ctx, j.name); wait || err != nil {
		if requestedBy != "" {
			r.recordRun(ctx, j.name, 0, store.Done{Failures: []error{cmp.Or(err, errClockJumped)}}, requestedBy)
		} else if err != nil && r.ran != nil {
			r.ran(j.name, true)
		}
		return err
	}
	start := time.Now()
	done, err := j.run(ctx)
	for _, failure := range done.Failures {
		slog.ErrorContext(ctx, "part of a job failed", "job", j.name, "error", failure)
	}
	if r.ran != nil {
		r.ran(j.name, err != nil || len(done.Failures) > 0)
	}
	if err != nil && !errors.Is(err, context.Canceled) {
		done.Failures = slices.Insert(done.Failures, 0, err)
	}
	r.recordRun(ctx, j.name, time.Since(start), done, requestedBy)
	return err
}

// recordRun adds a run to the job history, unless it was a scheduled one that found nothing to do.
func (r *Runner) recordRun(ctx context.Context, name Name, took time.Duration, done store.Done, requestedBy string) {
	if done.Count == 0 && len(done.Failures) == 0 && requestedBy == "" {
		return
	}
	if err := r.store.RecordRun(ctx, string(name), took, done, requestedBy); err != nil && ctx.Err() == nil {
		slog.WarnContext(ctx, "cannot record a job's run", "job", name, "error", err)
	}
}
