package metering_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"meterbook/billing"
	"meterbook/billing/money"
	. "meterbook/store/internal/scenario"
	"meterbook/store/metering"
	. "meterbook/store/storetest"
)

func TestARepeatChangesNothingAndOtherContentIsAConflict(t *testing.T) {
	EachPlain(t, "100", func(_ *testing.T, s *Shop) {
		s.Resource("other", "acme", "plain", "")
		timed := s.Event("app", "work", At("04-01 00:30"), `{"units": 7}`)
		untimed := s.Event("app", "work", "", `{"units": 1}`)
		spelt, more, moved, elsewhere, namesake := timed, timed, timed, timed, timed
		spelt.Data, more.Data = Must(billing.ParseData(`{"units": "7.0"}`)), Must(billing.ParseData(`{"units": 8}`))
		moved.Time, elsewhere.Subject, namesake.Source = Time(At("04-01 00:31")), "other", "another source"
		s.Want("in one batch", Ingest(s, timed, untimed, spelt, more, namesake),
			"[stored stored duplicate event_conflict stored]")

		s.Advance(At("04-03"))
		Must(s.Store.ReleaseResource(s.Ctx, "app"))
		s.Advance(At("04-05"))
		s.Unchanged(func() {
			s.Want("after settlement and release", Ingest(s, timed, untimed, spelt, more, moved, elsewhere),
				"[duplicate duplicate duplicate event_conflict event_conflict event_conflict]")
		})
		s.Want("bills", s.Totals("acme"), "15")
	})
}

func TestARefusedEventHasItsReasonAndChangesNothing(t *testing.T) {
	EachPlain(t, "100", func(t *testing.T, s *Shop) {
		s.Resource("gone", "acme", "plain", "")
		Must(s.Store.ReleaseResource(s.Ctx, "gone"))
		cases := map[string]metering.IncomingEvent{
			"unknown resource":                s.Event("nobody", "work", "", `{"units": 1}`),
			"play":                            s.Event("app", "play", "", `{"units": 1}`),
			"missing":                         s.Event("app", "work", "", `{}`),
			"data.units":                      s.Event("app", "work", "", `{"units": "many"}`),
			"negative":                        s.Event("app", "work", "", `{"units": -1}`),
			"units":                           s.Event("app", "work", "", `{"units": 1e999999999}`),
			"too large":                       s.Event("app", "work", "", `{"units": 1e15}`),
			"before the":                      s.Event("app", "work", At("03-31 23:54"), `{"units": 1}`),
			"more than an hour in the future": s.Event("app", "work", At("04-01 01:01"), `{"units": 1}`),
			"was released":                    s.Event("gone", "work", At("04-01 00:01"), `{"units": 1}`),
		}
		s.Unchanged(func() {
			for reason, event := range cases {
				if err := Must(s.Store.Ingest(s.Ctx, []metering.IncomingEvent{event}))[0].Err; err == nil ||
					!strings.Contains(err.Error(), reason) {
					t.Errorf("want a refusal that says %q, got %v", reason, err)
				}
			}
			s.Want("too many",
				billing.CodeOf(Failure(s.Store.Ingest(s.Ctx, make([]metering.IncomingEvent, metering.MaxBatch+1)))),
				"invalid")
		})
		s.Want("logged", len(Must(s.Store.RejectedEvents(s.Ctx, "", billing.Paging{})).Items), fmt.Sprint(len(cases)))

		mended := cases["negative"]
		mended.Data = Must(billing.ParseData(`{"units": 2, "undeclared": [1]}`))
		s.Want("beside a refusal, under a refused id", Ingest(s, cases["missing"], mended), "[invalid stored]")
		s.Advance(At("04-03"))
		s.Want("bills", s.Totals("acme"), "2")
	})
}

func TestNeitherOrderNorBatchingNorRepeatingChangesABill(t *testing.T) {
	Each(t, At("04-01"), func(t *testing.T, s *Shop) {
		s.Publish("schedulerx")
		random := rand.New(rand.NewPCG(1, 2))
		ways := []billing.AccountID{"orderly", "shuffled", "repeated", "late"}
		events := map[billing.AccountID][]metering.IncomingEvent{}
		for _, id := range ways {
			s.Customer(id, "USD", "10000")
			s.Resource(billing.ResourceID(id+"0"), id, "schedulerx", "professional")
			s.Resource(billing.ResourceID(id+"1"), id, "schedulerx", "professional")
		}
		for i := range 60 {
			kind, data := billing.EventType("jobs"), fmt.Sprintf(`{"standalone": %d}`, random.IntN(400))
			if i%3 > 0 {
				kind = "run"
				data = fmt.Sprintf(`{"job": "a", "times": %d, "time_type": %q}`,
					random.IntN(3000), []string{"cron", "second_delay"}[i%3-1])
			}
			at, resource := Time(At("04-01")).Add(time.Duration(i)*71*time.Minute).Format(time.RFC3339), random.IntN(2)
			for _, id := range ways {
				events[id] = append(events[id], s.Event(billing.ResourceID(fmt.Sprint(id, resource)), kind, at, data))
			}
		}
		send := func(all []metering.IncomingEvent, between func()) {
			random.Shuffle(len(all), func(i, j int) { all[i], all[j] = all[j], all[i] })
			for batch := range slices.Chunk(all, 7+random.IntN(9)) {
				Ingest(s, batch...)
				between()
			}
		}
		s.OK(s.Store.SkipClock(s.Ctx, Time(At("04-04 12:00"))))
		Ingest(s, events["orderly"]...)
		send(events["shuffled"], func() {})
		send(slices.Repeat(events["repeated"], 3), func() {})
		send(events["late"], func() { s.Advance(s.Now().Add(time.Hour).Format(time.RFC3339)) })

		s.Want("days billed", len(s.Bills("orderly")), "3")
		s.Want("shuffled", s.Totals("shuffled"), s.Totals("orderly"))
		s.Want("repeated", s.Totals("repeated"), s.Totals("orderly"))
		s.WantBalance("late", s.Account("orderly").Balance().String())
		for _, b := range s.Bills("late") {
			var sum money.Amount
			for _, line := range b.Lines() {
				sum += line.Amount
			}
			if sum != b.Total {
				t.Errorf("the lines of %s add up to %s, not %s", b.ID, sum, b.Total)
			}
		}
	})
}

func TestABillsRecordsAddUpToItsLine(t *testing.T) {
	EachPlain(t, "100", func(_ *testing.T, s *Shop) {
		Work(s, "app", "", 3)
		Work(s, "app", "", 4)
		s.Advance(At("04-03"))
		Work(s, "app", "04-01 12:00", 5)
		s.Advance(At("04-03 01:00"))
		for i, want := range []string{"[3 4]", "[3 4 5]"} {
			var costs []string
			for _, r := range Must(s.Store.BillRecords(s.Ctx, s.Bills("acme")[i].ID, "app", "", billing.Paging{})).Items {
				cost, _ := r.Cost()
				costs = append(costs, cost.String())
			}
			s.Want("costs", costs, want)
		}
	})
}
