package pricing_test

import (
	"testing"
	"time"

	"meterbook/billing"
	. "meterbook/store/internal/scenario"
	. "meterbook/store/storetest"
)

var renamedEvent = []string{"disk: {size: number}", "volume: {size: number}", "event: disk", "event: volume"}

func TestAVersionThatWouldLoseALevelIsRefused(t *testing.T) {
	EachPlain(t, "1000", func(_ *testing.T, s *Shop) {
		s.Send("app", "disk", "", `{"size": 10}`)
		s.Unchanged(func() {
			for _, edit := range [][]string{
				renamedEvent,
				append([]string{"  size: {", "  space: {", "quantity: size", "quantity: space"}, renamedEvent...),
				{"event: disk, aggregate: time_weighted, value: size", "event: work, aggregate: peak, value: units"},
				{"{size: number}", "{gb: {default: 1}}", "value: size", "value: gb"},
			} {
				s.WantRefusal(Failure(s.Store.Publish(s.Ctx, Plain(edit...), time.Time{})), billing.StrandsData)
			}
		})
		for day, edit := range [][]string{
			{"  size: {", "  space: {", "quantity: size", "quantity: space"},
			{"value: size", "value: size * 2"},
			{"  disk: {size: number}\n", "", "  size: {event: disk, aggregate: time_weighted, value: size}\n", "",
				"quantity: size", "quantity: units"},
		} {
			Must(s.Store.Publish(s.Ctx, Plain(edit...), Time(At("04-02")).AddDate(0, 0, day)))
		}
		s.Advance(At("04-06"))
		s.Want("a renamed meter, a new formula, and none", s.Totals("acme"), "10 10 20")
	})
}

func TestALevelIsRefusedWhileAVersionThatWouldLoseItIsToCome(t *testing.T) {
	EachPlain(t, "1000", func(_ *testing.T, s *Shop) {
		s.Send("app", "disk", "", `{"size": 10}`)
		s.Send("app", "disk", "", `{"size": 0}`)
		Must(s.Store.Publish(s.Ctx, Plain(renamedEvent...), time.Time{}))
		level := s.Event("app", "disk", "", `{"size": 10}`)
		s.Want("outcomes", Ingest(s, level, s.Event("app", "disk", "", `{"size": 0}`)), "[invalid stored]")

		// A version that is replaced before it begins has no say.
		Must(s.Store.Publish(s.Ctx, Plain("{size: number}", "{size: {default: 0}}"), time.Time{}))
		s.Want("once it is replaced", Ingest(s, level), "[stored]")
		s.Advance(At("04-03 01:00"))
		s.Want("bills", s.Totals("acme"), "10 10")
	})
}

func TestAVersionKeepsThePlacementOfAReleasedResourceWithEventsAhead(t *testing.T) {
	EachPlain(t, "1000", func(_ *testing.T, s *Shop) {
		s.Advance(At("04-01 23:30"))
		Work(s, "app", "04-02 00:10", 1)
		Must(s.Store.ReleaseResource(s.Ctx, "app"))
		for _, edit := range [][]string{{"payg:", "metered:"}, {"east:", "north:"}} {
			s.WantRefusal(Failure(s.Store.Publish(s.Ctx, Plain(edit...), time.Time{})), billing.StrandsData)
		}
		Must(s.Store.Publish(s.Ctx, Plain("payg:", "metered:"), Time(At("04-03"))))
		s.Advance(At("04-04"))
		s.Want("bills", s.Totals("acme"), "1")
	})
}
