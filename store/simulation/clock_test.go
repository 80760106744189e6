package simulation

import (
	"context"
	"errors"

	"meterbook/store"
	. "meterbook/store/storetest"
)

// advance moves the clock, and does all that moves money on the way. Live usage moves none and costs more to rate than
// the rest, so it is checked only on arrival.
func advance(s *Shop, to instant) {
	s.T.Helper()
	s.OK(s.Store.AdvanceClock(s.Ctx, timeOf(to), func(context.Context) error { return moveMoney(s) }))
	s.OK(runJobs(s, s.Store.CheckUsage))
}

// skip moves the clock as if the server were down, and then catches up.
func skip(s *Shop, to instant) {
	s.Skip(stamp(to))
	s.OK(moveMoney(s)) // A late renewal can move resources to another plan, whose periods the next run bills.
}

func moveMoney(s *Shop) error {
	return runJobs(s, s.Store.Settle, s.Store.RunDunning, s.Store.IssueInvoices)
}

func runJobs(s *Shop, jobs ...func(context.Context) (store.Done, error)) error {
	for _, job := range jobs {
		if done, err := job(s.Ctx); err != nil || len(done.Failures) > 0 {
			return errors.Join(append(done.Failures, err)...)
		}
	}
	return nil
}
