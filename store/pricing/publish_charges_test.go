package pricing_test

import (
	"testing"
	"time"

	"meterbook/billing"
	. "meterbook/store/internal/scenario"
	. "meterbook/store/storetest"
)

func TestAConditionThatALevelDoesNotMeetIsRefused(t *testing.T) {
	EachPlain(t, "1000", func(_ *testing.T, s *Shop) {
		s.Send("app", "disk", "", `{"size": 50}`) // It meets the condition, but has been replaced.
		s.Send("app", "disk", "", `{"size": 10}`)
		large := Plain("value: size}", "value: size, when: size > 20}")
		s.WantRefusal(Failure(s.Store.Publish(s.Ctx, large, time.Time{})), billing.StrandsData)

		Must(s.Store.Publish(s.Ctx, Plain("value: size}", "value: size, when: size > 5}"), time.Time{}))
		s.Want("while it is scheduled", Ingest(s, s.Event("app", "disk", "", `{"size": 2}`)), "[invalid]")
		s.Advance(At("04-03 01:00"))
		s.Want("bills", s.Totals("acme"), "10 10")
	})
}

func TestAChargeMovesToAnotherMeterOnceItsLevelsAreSentAgain(t *testing.T) {
	const oldMeter = "  size: {event: disk, aggregate: time_weighted, value: size}\n"
	const newMeter = "  space: {event: volume, aggregate: peak, value: gb}\n"
	const oldEvent, newEvent = "  disk: {size: number}\n", "  volume: {gb: number}\n"
	EachPlain(t, "1000", func(_ *testing.T, s *Shop) {
		s.Send("app", "disk", "", `{"size": 10}`)
		Must(s.Store.Publish(s.Ctx, Plain(oldEvent, oldEvent+newEvent, oldMeter, oldMeter+newMeter), time.Time{}))
		s.Advance(At("04-02 12:00"))
		moved := Plain(oldEvent, newEvent, oldMeter, newMeter, "quantity: size", "quantity: space")
		s.WantRefusal(Failure(s.Store.Publish(s.Ctx, moved, time.Time{})), billing.StrandsData)

		s.Send("app", "volume", "", `{"gb": 7}`)
		Must(s.Store.Publish(s.Ctx, moved, time.Time{}))
		s.Resource("next", "acme", "plain", "")
		s.Want("the old event, with and without the new one", Ingest(s,
			s.Event("app", "disk", "", `{"size": 10}`),
			s.Event("next", "disk", "", `{"size": 2}`),
			s.Event("next", "volume", "", `{"gb": 2}`),
			s.Event("next", "disk", "", `{"size": 2}`),
		), "[stored invalid stored stored]")
		s.Advance(At("04-04 01:00"))
		s.Want("bills", s.Totals("acme"), "10 11 9")
	})
}
