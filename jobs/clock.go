package jobs

import (
	"context"
	"errors"
	"slices"
	"time"

	"github.com/robfig/cron/v3"
)

// alertJobs keep running after a jump of the machine's clock, so that the staff hear of it and can sign in.
var alertJobs = []Name{"mail", "links", "chat"}

var errClockJumped = errors.New(
	"the system clock has jumped by more than a day; correct it, or confirm it in the console")

// mustWait reports whether a job has to wait until a clock jump is corrected or confirmed.
func (r *Runner) mustWait(ctx context.Context, name Name) (bool, error) {
	if slices.Contains(alertJobs, name) {
		return false, nil
	}
	return r.store.CheckClock(ctx)
}

// scheduleCheckInterval is how often the schedule is compared with the clock.
const scheduleCheckInterval = 5 * time.Second

// keepOnTime restarts a schedule whenever the clock has been put back, until the context ends. Cron waits for times
// on the wall clock, so after a correction of a year it would run nothing for a year.
func keepOnTime(ctx context.Context, schedule *cron.Cron, ticks <-chan time.Time) {
	for {
		select {
		case <-ctx.Done():
			return
		case <-ticks:
		}
		isTooFarAhead := func(e cron.Entry) bool { return e.Next.After(e.Schedule.Next(time.Now())) }
		if slices.ContainsFunc(schedule.Entries(), isTooFarAhead) {
			schedule.Stop() // Jobs that are running go on.
			schedule.Start()
		}
	}
}
