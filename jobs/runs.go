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

// RunNow runs a job for someone of the staff, unless it is running already.
// What came of it, good or bad, is in the record of runs.
func (r *Runner) RunNow(ctx context.Context, name Name, asker billing.Email) (ran bool, err error) {
	i := slices.IndexFunc(r.jobs, func(j job) bool { return j.name == name })
	if i < 0 {
		return false, billing.Missing("job", name)
	}
	if !r.busy[name].TryLock() {
		return false, nil
	}
	defer r.busy[name].Unlock()
	if err := r.runFor(ctx, r.jobs[i], string(asker)); err != nil {
		slog.ErrorContext(ctx, "a job failed", "job", name, "error", err)
	}
	return true, nil
}

// run waits only for a run by hand: whether its own runs may overlap is for the schedule to say.
func (r *Runner) run(ctx context.Context, j job) error {
	r.busy[j.name].RLock()
	defer r.busy[j.name].RUnlock()
	return r.runFor(ctx, j, "")
}

func (r *Runner) runFor(ctx context.Context, j job, asker string) error {
	if wait, err := r.mustWait(ctx, j.name); wait || err != nil {
		if asker != "" {
			r.note(ctx, j.name, 0, store.Done{Failures: []error{cmp.Or(err, errClockJumped)}}, asker)
		} else if err != nil && r.ran != nil {
			r.ran(j.name, true)
		}
		return err
	}
	began := time.Now()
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
	r.note(ctx, j.name, time.Since(began), done, asker)
	return err
}

// note records a run. Most find nothing to do, and those cost no write.
func (r *Runner) note(ctx context.Context, name Name, took time.Duration, done store.Done, asker string) {
	if done.Count == 0 && len(done.Failures) == 0 && asker == "" {
		return
	}
	if err := r.store.RecordRun(ctx, string(name), took, done, asker); err != nil && ctx.Err() == nil {
		slog.WarnContext(ctx, "cannot record a job's run", "job", name, "error", err)
	}
}
