package metering_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"meterbook/billing"
	"meterbook/store"
	. "meterbook/store/internal/scenario"
	"meterbook/store/metering"
	. "meterbook/store/storetest"
)

func TestALargeBatchHasTheSameOutcomesInTheSameOrder(t *testing.T) {
	EachPlain(t, "10000", func(_ *testing.T, s *Shop) {
		const accounts, each = 8, 50
		resource := func(i int) billing.ResourceID { return billing.ResourceID(fmt.Sprint("r", i%accounts)) }
		for i := range accounts {
			s.Customer(billing.AccountID(resource(i)), "USD", "1000")
			s.Resource(resource(i), billing.AccountID(resource(i)), "plain", "")
			s.Send(resource(i), "disk", "", `{"size": 0}`) // The server has then seen it.
		}
		var events []metering.IncomingEvent
		var want []string
		for i := range accounts * each {
			events, want = append(events, s.Event(resource(i), "disk", "", fmt.Sprintf(`{"size": %d}`, i))), append(want, "stored")
			if i%7 == 0 {
				events = append(events, events[len(events)-1], s.Event(resource(i), "work", "", `{}`))
				want = append(want, "duplicate", "invalid")
			}
		}
		s.Want("outcomes", Ingest(s, events...), fmt.Sprint(want))

		// One id for every account: only the first is stored.
		events = nil
		shared := s.Event("", "work", "", `{"units": 1}`)
		for i := range accounts * each {
			shared.Subject = resource(i + 1)
			events = append(events, shared)
		}
		round := "duplicate" + strings.Repeat(" event_conflict", accounts-1)
		rest := strings.Join(slices.Repeat([]string{round}, each), " ")
		s.Want("one id", Ingest(s, events...), "["+strings.Replace(rest, "duplicate", "stored", 1)+"]")

		s.Advance(At("04-02 01:00"))
		for i := range accounts {
			total := accounts*(each-1) + i // The last level of an instant holds.
			if i == 1 {
				total++
			}
			s.Want("the bill", s.Totals(billing.AccountID(resource(i))), fmt.Sprint(total))
		}
	})
}

func TestDuplicatesAreFoundAfterALongRunWithoutAny(t *testing.T) {
	EachPlain(t, "1000", func(_ *testing.T, s *Shop) {
		s.Resource("gone", "acme", "plain", "")
		first := s.Event("app", "work", "", `{"units": 1}`)
		beforeRelease := s.Event("gone", "work", "", `{"units": 1}`)
		Ingest(s, first, beforeRelease)
		Must(s.Store.ReleaseResource(s.Ctx, "gone"))
		s.Advance(At("04-01 01:00"))
		changed := first
		changed.Data = Must(billing.ParseData(`{"units": 2}`))
		for want, again := range map[string]metering.IncomingEvent{
			"[stored duplicate stored]": first, "[stored event_conflict stored]": changed, "[stored duplicate stored] ": beforeRelease,
		} {
			for range metering.QuietGroups {
				Work(s, "app", "", 0)
			}
			fresh := func() metering.IncomingEvent { return s.Event("app", "work", "", `{"units": 10}`) }
			s.Want("outcomes", Ingest(s, fresh(), again, fresh()), strings.TrimSpace(want))
		}
		s.Advance(At("04-02 01:00"))
		s.Want("bills", s.Totals("acme"), "62")
	})
}

func TestAServerSeesAResourceThatAnotherHasCreatedOrReleased(t *testing.T) {
	EachPlain(t, "1000", func(_ *testing.T, s *Shop) {
		other := Must(store.Open(s.Ctx, s.Location, store.Options{Disposable: true}))
		defer func() { s.OK(other.Close()) }()
		send := func() []string {
			return OutcomeNames(Must(other.Ingest(s.Ctx, []metering.IncomingEvent{
				s.Event("app", "work", "", `{"units": 1}`), s.Event("new", "work", "", `{"units": 1}`),
			})))
		}
		s.Want("at first", send(), "[stored invalid]")
		s.Resource("new", "acme", "plain", "")
		s.Want("once it is created", send(), "[stored stored]")
		Must(s.Store.ReleaseResource(s.Ctx, "app"))
		s.Advance(At("04-01 01:00"))
		s.Want("once it is released", send(), "[invalid stored]")
	})
}
