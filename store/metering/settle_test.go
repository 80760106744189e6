package metering_test

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"meterbook/billing"
	"meterbook/billing/bill"
	"meterbook/billing/notice"
	. "meterbook/store/internal/scenario"
	"meterbook/store/metering"
	. "meterbook/store/storetest"
)

func TestHoursDaysAndMonthsAreSettledWhenTheyCloseAndOnlyOnce(t *testing.T) {
	Each(t, "2026-04-01T00:00:00Z", func(_ *testing.T, s *Shop) {
		s.Publish("flink", "schedulerx", "azure-scheduler")
		for _, id := range []billing.AccountID{"flink", "schedulerx", "azure-scheduler"} {
			s.Customer(id, "USD", "100")
		}
		closes := func(id billing.AccountID, at, want string) {
			s.Advance(Time(at).Add(-time.Microsecond).Format(time.RFC3339Nano))
			s.Want("an instant early", s.Totals(id), "")
			s.Advance(at)
			s.Want(string(id), s.Totals(id), want)
			s.Unchanged(func() { s.OK(s.Work(s.Ctx)) })
		}
		for i := range 11 {
			s.Resource(billing.ResourceID(fmt.Sprint("collection", i)), "azure-scheduler", "azure-scheduler", "")
		}
		s.Resource("workspace", "flink", "flink", "")
		s.Send("workspace", "cu", "", `{"cu": 180}`)
		closes("flink", "2026-04-01T01:05:00Z", "0.45")
		Must(s.Store.ReleaseResource(s.Ctx, "workspace"))

		s.Resource("jobs", "schedulerx", "schedulerx", "basic")
		s.Send("jobs", "jobs", "", `{"standalone": 204}`)
		s.Advance(At("04-01 12:00"))
		Must(s.Store.ChangeResource(s.Ctx, "jobs", "professional", nil))
		closes("schedulerx", At("04-02 01:00"), "3.94")
		Must(s.Store.ReleaseResource(s.Ctx, "jobs"))

		s.Advance("2026-04-16T00:00:00Z")
		Must(s.Store.ReleaseResource(s.Ctx, "collection0"))
		closes("azure-scheduler", "2026-05-01T01:00:00Z", "21")
		s.Want("nothing after the release", s.Totals("flink"), "0.45 0.015")
	})
}

func TestADayHas23Or25HourlyBillsWhenTheClocksChange(t *testing.T) {
	Each(t, "2026-03-08T00:00:00-05:00", func(_ *testing.T, s *Shop) {
		Must(s.Store.Publish(s.Ctx, Plain("Asia/Shanghai", "America/New_York", "cycle: day", "cycle: hour"), time.Time{}))
		for _, day := range []struct{ id, from, to, want string }{
			{"spring", "2026-03-08T00:00:00-05:00", "2026-03-09T00:00:00-04:00", "{23 552 0}"},
			{"autumn", "2026-11-01T00:00:00-04:00", "2026-11-02T00:00:00-05:00", "{25 600 0}"},
		} {
			s.Skip(day.from)
			s.Customer(billing.AccountID(day.id), "USD", "1000")
			s.Resource(billing.ResourceID(day.id), billing.AccountID(day.id), "plain", "rented")
			s.Skip(day.to)
			Must(s.Store.ReleaseResource(s.Ctx, billing.ResourceID(day.id)))
			s.Advance(Time(day.to).Add(3 * time.Hour).Format(time.RFC3339))
			s.Want("bills, total and unpaid in "+day.id,
				Must(s.Store.SumBills(s.Ctx, billing.AccountID(day.id), bill.Filter{})), day.want)
		}
	})
}

func TestLateUsageBecomesAnAdjustmentWithinTheHour(t *testing.T) {
	EachPlain(t, "100", func(_ *testing.T, s *Shop) {
		Work(s, "app", "04-01", 10)
		Work(s, "app", "04-01 00:59", 1)
		s.Advance(At("04-02 00:59"))
		Work(s, "app", "04-01 23:59", 2) // Before the close, so it is not late.
		Work(s, "app", "04-02 00:00", 7) // A period excludes its end.
		s.Advance(At("04-02 01:00"))
		Work(s, "app", "04-01 12:00", 3)
		Work(s, "app", "04-01 13:00", 1)
		s.Advance(At("04-02 02:00"))
		s.Want("within the hour", s.Totals("acme"), "13 4*")
		s.Advance(At("04-09"))
		Work(s, "app", "04-01 12:00", 5)
		Work(s, "app", "04-05 12:00", 6) // That day had no bill to adjust.
		s.Advance(At("04-09 01:00"))
		s.Want("bills", s.Totals("acme"), "13 4* 5* 7 6")
		bills := s.Bills("acme")
		s.Want("what they adjust", fmt.Sprint(bills[1].Adjusts, bills[2].Adjusts), fmt.Sprint(bills[0].ID, bills[0].ID))
		s.WantBalance("acme", "65")
	})
}

func TestALateLevelReachesEveryLaterPeriodAtThatPeriodsPrices(t *testing.T) {
	EachPlain(t, "1000", func(_ *testing.T, s *Shop) {
		s.Send("app", "disk", "", `{"size": 10}`)
		Must(s.Store.Publish(s.Ctx, Plain("size, price: 1", "size, price: 2"), Time(At("04-03"))))
		s.Advance(At("04-05"))
		s.Send("app", "disk", "", `{"size": 1}`)
		s.Advance(At("04-06 12:00"))
		s.Want("before", s.Totals("acme"), "10 10 20 20 2")
		s.Send("app", "disk", At("04-02 12:00"), `{"size": 99}`)
		s.Send("app", "disk", At("04-02 12:00"), `{"size": 4}`) // The later stored wins.
		s.Advance(At("04-06 13:00"))
		s.Want("after", s.Totals("acme"), "10 10 -3* 20 -12* 20 -12* 2")
	})
}

func TestATaskKeepsThePlanItStartedUnderAndOutlivesRelease(t *testing.T) {
	EachPlain(t, "1000", func(_ *testing.T, s *Shop) {
		task := func(resource billing.ResourceID, started string, units int) metering.IncomingEvent {
			return s.Event(resource, "work", "", fmt.Sprintf(`{"units": %d, "started": %q}`, units, At(started)))
		}
		Buy(s, "acme", "plain", "small", 1)
		s.Resource("gone", "acme", "plain", "")
		s.Advance(At("04-01 12:00"))
		Must(s.Store.ChangeResource(s.Ctx, "app", "small", nil))
		Must(s.Store.ReleaseResource(s.Ctx, "gone"))
		s.Advance(At("04-03 12:00"))
		s.Want("outcomes", Ingest(s, task("app", "04-01 11:59", 1), task("app", "04-01 12:01", 10),
			task("gone", "04-01 11:59", 100), task("gone", "04-01 12:01", 1000)), "[stored stored stored invalid]")
		s.Advance(At("04-05"))
		s.Want("bills", s.Totals("acme"), "101")
	})
}

func TestEventsOfASuspendedResourceAreStillBilled(t *testing.T) {
	EachPlain(t, "1000", func(_ *testing.T, s *Shop) {
		Must(s.Store.ChangeResource(s.Ctx, "app", "rented", nil))
		s.Send("app", "disk", "", `{"size": 100}`)
		s.Advance(At("04-01 06:00"))
		Must(s.Store.HoldResource(s.Ctx, "app", true))
		Work(s, "app", "04-01 07:00", 5)
		s.Advance(At("04-04"))
		s.Want("lines", LinesOf(s, "acme", 0), "[work=5 disk=25 rent=6]")
		s.Want("bills", s.Totals("acme"), "36")
	})
}

func TestOneFailingAccountIsReportedAndBlocksNoOther(t *testing.T) {
	EachPlain(t, "100", func(t *testing.T, s *Shop) {
		for _, id := range []billing.AccountID{"broken", "zenith"} {
			s.Customer(id, "USD", "100")
			s.Resource(billing.ResourceID(id), id, "plain", "")
		}
		Work(s, "app", "", 1)
		Work(s, "broken", "", 2)
		Work(s, "zenith", "", 3)
		s.OK(s.Exec(`UPDATE events SET type = 'lost' WHERE id = 'e2'`))
		s.OK(s.Store.SkipClock(s.Ctx, Time(At("04-03 01:00"))))
		done := Must(s.Store.Settle(s.Ctx))
		if done.Count != 2 || len(done.Failures) != 1 || !strings.Contains(done.Failures[0].Error(), "broken") {
			t.Errorf("want two bills and a failure that names its account, got %+v", done)
		}
		s.Want("bills", []string{s.Totals("acme"), s.Totals("broken"), s.Totals("zenith")}, "[1  3]")
		s.Want("the alert is about", s.Notices("", notice.SettlementFailed)[0].Facts.Account, "broken")

		s.OK(s.Exec(`UPDATE events SET type = 'work' WHERE id = 'e2'`))
		s.Advance(At("04-03 02:00"))
		s.Want("once mended", s.Totals("broken"), "2")
	})
}

// advanceWatermark does the write that Settle begins with, so that a test meets what comes after it.
func advanceWatermark(s *Shop) { s.OK(s.Exec(`UPDATE instance SET settled_through = clock`)) }

func TestABillItsEntryAndItsNoticesCommitTogether(t *testing.T) {
	EachPlain(t, "0", func(_ *testing.T, s *Shop) {
		Work(s, "app", "", 5)
		s.OK(s.Exec(`ALTER TABLE notices RENAME TO mislaid`))
		s.OK(s.Store.SkipClock(s.Ctx, Time(At("04-02 01:00"))))
		advanceWatermark(s)
		s.Unchanged(func() { s.Want("settlement failed", Failure(s.Store.Settle(s.Ctx)) != nil, "true") })
		s.OK(s.Exec(`ALTER TABLE mislaid RENAME TO notices`))
		s.OK(s.Work(s.Ctx))
		s.Want("bills", s.Totals("acme"), "5")
		s.Want("notices", NoticeLog(s, "acme"), "04-02 01:00 overdue")
	})
}

func TestTwoServersSettleOnceWhileEventsRaceTheClose(t *testing.T) {
	EachPlain(t, "0", func(_ *testing.T, s *Shop) {
		const accounts, days, senders, each = 4, 5, 4, 6
		servers := []*Shop{s, Open(s.T, s.Location, At("04-01"))}
		name := func(i int) string { return fmt.Sprint("racer", i%accounts) }
		for i := range accounts {
			s.Customer(billing.AccountID(name(i)), "USD", "1000")
			s.Resource(billing.ResourceID(name(i)), billing.AccountID(name(i)), "plain", "rented")
		}
		for day := 1; day <= days; day++ {
			var events []metering.IncomingEvent
			for i := range accounts * each {
				events = append(events,
					s.Event(billing.ResourceID(name(i)), "work", At(fmt.Sprintf("04-%02d 23:59", day)), `{"units": 1}`))
			}
			s.OK(s.Store.SkipClock(s.Ctx, Time(At(fmt.Sprintf("04-%02d 01:00", day+1)))))
			s.Want("failures", AtOnce(senders+4, func(i int) (err error) {
				server := servers[i%2]
				if i >= senders {
					return server.Work(s.Ctx)
				}
				for j := i / 2; j < len(events) && err == nil; j += senders / 2 { // Each goes to both servers.
					err = Failure(server.Store.Ingest(s.Ctx, events[j:j+1]))
				}
				return err
			}), "[]")
		}
		s.Advance(At("04-06 02:00"))
		for i := range accounts {
			s.WantBalance(billing.AccountID(name(i)), fmt.Sprint(1000-days*(24+each)))
		}
	})
}

func TestAnEventStoredBetweenARatingAndItsCommitIsStillBilled(t *testing.T) {
	EachPlain(t, "100", func(_ *testing.T, s *Shop) {
		other := Open(s.T, s.Location, At("04-01"))
		Work(s, "app", "", 1)
		s.OK(s.Store.SkipClock(s.Ctx, Time(At("04-02 01:00"))))
		advanceWatermark(s)
		late := []metering.IncomingEvent{s.Event("app", "work", At("04-01 12:00"), `{"units": 2}`)}
		calls := []func() error{
			func() error { return Failure(s.Store.Ingest(s.Ctx, late)) },
			func() error { return s.Work(s.Ctx) },
			func() error { return other.Work(s.Ctx) },
		}
		// While the edit holds the account, the event queues first, and then ratings that have not seen it.
		results := make(chan error)
		Must(s.Store.EditAccount(s.Ctx, "acme", func(*billing.Account) {
			for _, call := range calls {
				go func() { results <- call() }()
				time.Sleep(50 * time.Millisecond)
			}
		}))
		for range calls {
			s.OK(<-results)
		}
		s.Advance(At("04-02 02:00"))
		s.WantBalance("acme", "97")
	})
}

func TestTheDatabaseItselfRefusesASecondBillOrAnUnbalancedEntry(t *testing.T) {
	EachPlain(t, "0", func(t *testing.T, s *Shop) {
		Work(s, "app", "", 5)
		s.Advance(At("04-03"))
		const bill = `account_id, product, version, period_start, period_end, revision, total, tax, issued_at, reason`
		const entry = `account_id, kind, at, bill_id, note, cash, credit, bank, promotions, revenue, tax, balance`
		for _, statement := range []string{
			`INSERT INTO bills (` + bill + `) SELECT ` + bill + ` FROM bills`,
			`INSERT INTO entries (` + entry + `) SELECT ` + entry + ` FROM entries`,
			`UPDATE entries SET cash = cash + 1`,
		} {
			if err := s.Exec(statement); err == nil || !strings.Contains(err.Error(), "constraint") {
				t.Errorf("%s: want a broken constraint, got %v", statement, err)
			}
		}
	})
}

func TestManyAccountsAreEachBilledForTheirOwnEventsHoweverLarge(t *testing.T) {
	t.Parallel()
	s := SQLite(t, At("04-01"))
	Must(s.Store.Publish(s.Ctx, Plain(), time.Time{}))
	const accounts = 70 // Over two slices' worth.
	name := func(i int) string { return fmt.Sprint("a", i) }
	for i := range accounts {
		s.Customer(billing.AccountID(name(i)), "USD", "1000")
		s.Resource(billing.ResourceID(name(i)), billing.AccountID(name(i)), "plain", "")
	}
	for day, padding := range []int{0, 100_000} { // The second day's are too large to be prefetched together.
		var events []metering.IncomingEvent
		for i := range 3 * accounts {
			data := fmt.Sprintf(`{"units": %d, "note": "%s"}`, i%accounts+1, strings.Repeat("x", padding))
			events = append(events, s.Event(billing.ResourceID(name(i%accounts)), "work", "", data))
		}
		Must(s.Store.Ingest(s.Ctx, events))
		s.Advance(At(fmt.Sprintf("04-%02d 12:00", day+2)))
	}
	for i := range accounts {
		s.Want(name(i), s.Totals(billing.AccountID(name(i))), fmt.Sprint(3*(i+1), 3*(i+1)))
	}
}
