package metering_test

import (
	"testing"
	"time"

	"meterbook/billing/book"
	"meterbook/billing/explore"
	. "meterbook/store/internal/scenario"
	. "meterbook/store/storetest"
)

// publishOn has a version start at the end of a day.
func publishOn(s *Shop, day string, b *book.Book) {
	s.Advance(At(day + " 12:00"))
	Must(s.Store.Publish(s.Ctx, b, time.Time{}))
}

const tiered = "free: 1000, tiers: [{up_to: 10000, price: 0.01}, {price: 0.005}]"

func TestAChargeThatIsMeasuredInAnotherWayStartsANewTotal(t *testing.T) {
	for name, edits := range map[string][]string{
		"other units": {tiered, "price: 10", "value: n", "value: n / 1000"},
		"a fee":       {tiered, "each: {percent: 1}"},
	} {
		t.Run(name, func(t *testing.T) {
			EachMail(t, Mail(), "04-01", "payg", func(_ *testing.T, s *Shop) {
				sendOn(s, "04-01", 4000)
				publishOn(s, "04-01", Mail(edits...))
				sendOn(s, "04-04", 2000)
				s.Advance(At("04-06"))
				s.Want("the bills", s.Totals("acme"), "30 20")
			})
		})
	}
}

func TestATotalThatHasEndedDoesNotComeBack(t *testing.T) {
	EachMail(t, Mail(), "04-01", "payg", func(_ *testing.T, s *Shop) {
		sendOn(s, "04-01", 4000)
		publishOn(s, "04-01", Mail("accumulate: true, "+tiered, "price: 1"))
		publishOn(s, "04-03", Mail(tiered, "free: 500, price: 0.02"))
		sendOn(s, "04-05", 2000)
		s.Advance(At("04-07"))
		s.Want("the bills", s.Totals("acme"), "30 30")
	})
}

func TestAPlanThatIsRemovedKeepsWhatItHasIncluded(t *testing.T) {
	// Either way, three days on the plan include 7,200.
	for _, included := range []string{"72000", "hours * 100"} {
		t.Run(included, func(t *testing.T) {
			const hours = "meters: {hours: {aggregate: hours}, "
			before := Mail("meters: {", hours, "  payg:", "  old: {charges: [metered], included: {metered: "+included+"}}\n  payg:")
			EachMail(t, before, "04-01", "old", func(_ *testing.T, s *Shop) {
				sendOn(s, "04-03", 8200)
				s.Advance(At("04-04"))
				Must(s.Store.ChangeResource(s.Ctx, "app", "payg", nil))
				publishOn(s, "04-04", Mail())
				sendOn(s, "04-07", 100)
				s.OK(Failure(s.Store.UnbilledUsage(s.Ctx, "acme", explore.Thorough)))
				s.Advance(At("04-09"))
				s.Want("the bills", s.Totals("acme"), "0 1")
			})
		})
	}
}
