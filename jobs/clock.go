package jobs

import (
	"context"
	"errors"
	"slices"
	"time"

	"github.com/robfig/cron/v3"
)

// alerting lists the jobs that go on after a jump of the machine's clock, so that the staff hear of it and can sign in.
var alerting = []Name{"mail", "links", "chat"}

var errClockJumped = errors.New("the machine's clock has jumped by more than a day; put it right, or confirm it in the console")

// mustWait reports whether a job has to wait for the clock to come back, or to be confirmed.
func (r *Runner) mustWait(ctx context.Context, name Name) (bool, error) {
	if slices.Contains(alerting, name) {
		return false, nil
	}
	return r.store.CheckClock(ctx)
}

// scheduleCheck is how often the schedule is compared with the clock.
const scheduleCheck = 5 * time.Second

// keepOnTime restarts a schedule whenever the clock has been put back, until the context ends. Cron waits for times
// on the wall clock, so after a correction of a year it would run nothing for a year.
func keepOnTime(ctx context.Context, schedule *cron.Cron, ticks <-chan time.Time) {
	for {
		select {
		case <-ctx.Done():
			return
		case <-ticks:
		}
		if slices.ContainsFunc(schedule.Entries(), func(e cron.Entry) bool { return e.Next.After(e.Schedule.Next(time.Now())) }) {
			schedule.Stop() // Jobs that are running go on.
			schedule.Start()
		}
	}
}
