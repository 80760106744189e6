package jobs

import (
	"context"
	"fmt"
	"sync/atomic"
	"testing"
	"time"

	"github.com/robfig/cron/v3"

	"meterbook/store/storetest"
)

func TestMain(m *testing.M) { storetest.Main(m) }

// plannedAhead is a schedule whose first time was worked out while the clock was a year ahead.
type plannedAhead struct{ asked atomic.Bool }

func (s *plannedAhead) Next(now time.Time) time.Time {
	if !s.asked.Swap(true) {
		return now.AddDate(1, 0, 0)
	}
	return now.Add(time.Millisecond)
}

func TestJobsRunAgainWhenTheClockIsPutBack(t *testing.T) {
	ran, cancel := context.WithCancel(t.Context())
	schedule := cron.New()
	schedule.Schedule(&plannedAhead{}, cron.FuncJob(cancel))
	schedule.Start()
	defer schedule.Stop()
	patience, stop := context.WithTimeout(ran, time.Minute)
	defer stop()
	ticks := make(chan time.Time, 1)
	ticks <- time.Now()
	keepOnTime(patience, schedule, ticks)
	if ran.Err() == nil {
		t.Error("the job never ran")
	}
}

func TestJobsWaitUntilAJumpIsConfirmed(t *testing.T) {
	storetest.Each(t, "", func(t *testing.T, s *storetest.Shop) {
		now := time.Now()
		s.OK(s.Exec(fmt.Sprintf(`UPDATE instance SET clock_expected = %d, clock_found = %d`, now.AddDate(-1, 0, 0).UnixMicro(), now.UnixMicro())))
		restarted := storetest.Open(t, s.Location, "")
		var ran []Name
		r := New(Config{Store: restarted.Store, Ran: func(name Name, _ bool) { ran = append(ran, name) }})
		s.OK(r.RunDue(s.Ctx))
		storetest.Must(r.RunNow(s.Ctx, "settle", "admin@example.com"))
		s.Want("jobs that ran", ran, "[]")
		s.Want("the run by hand", storetest.Must(s.Store.LatestRuns(s.Ctx))[0].Error, errClockJumped.Error())

		s.OK(restarted.Store.ConfirmClock(s.Ctx, now))
		s.OK(r.RunDue(s.Ctx))
		s.Want("the first job once it is confirmed", ran[0], "settle")
	})
}
