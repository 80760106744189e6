package pricing_test

import (
	"testing"
	"time"

	"meterbook/billing"
	"meterbook/store/accounting"
	. "meterbook/store/internal/scenario"
	. "meterbook/store/storetest"
)

func TestNewPricesStartAtAComingBoundaryAndNeverReachBack(t *testing.T) {
	EachPlain(t, "1000", func(_ *testing.T, s *Shop) {
		other := Open(s.T, s.Location, At("04-01")) // It must see what the first server publishes.
		doubled, tripled := Plain("units, price: 1", "units, price: 2"), Plain("units, price: 1", "units, price: 3")
		s.Advance(At("04-01 12:00"))
		s.Unchanged(func() {
			for _, at := range []string{"03-31", "04-01", "04-02 12:00"} {
				s.WantRefusal(Failure(s.Store.Publish(s.Ctx, doubled, Time(At(at)))), billing.BadEffectiveDate)
			}
			s.Want("the same file again", Must(s.Store.Publish(s.Ctx, Plain(), time.Time{})).Version, "1")
		})
		s.Want("by default", Local(Must(s.Store.Publish(s.Ctx, doubled, time.Time{})).EffectiveAt), "04-02 00:00")
		Must(s.Store.Publish(s.Ctx, tripled, Time(At("04-04"))))
		for _, next := range []string{"04-02", "04-03", "04-04", "04-06"} {
			Work(s, "app", "", 10)
			other.Advance(At(next))
		}
		Work(s, "app", "04-01 23:59", 1)
		other.Advance(At("04-07"))
		s.Want("bills", s.Totals("acme"), "10 1* 20 20 30")
		var versions []billing.Version
		for _, b := range s.Bills("acme") {
			versions = append(versions, b.Version)
		}
		s.Want("versions", versions, "[1 1 2 2 3]")
	})
}

func TestAVersionThatWouldStrandWhatIsStoredIsRefused(t *testing.T) {
	EachPlain(t, "1000", func(_ *testing.T, s *Shop) {
		Buy(s, "acme", "plain", "small", 1)
		s.Advance(At("04-01 23:30"))
		s.Send("app", "disk", "", `{"size": 1}`)
		Work(s, "app", "04-02 00:10", 1)
		s.Unchanged(func() {
			for _, edit := range [][]string{
				{"payg:", "metered:"},
				{"small:", "tiny:"},
				{"east:", "north:"},
				{"USD", "EUR"},
				{"cycle: day", "cycle: hour"},
				{"Asia/Shanghai", "UTC"},
				{"users: {default: 0}", "users: number"},
				{"{size: number}", "{size: number, tier: text}"},   // A level that still holds.
				{"{units: number}", "{units: number, kind: text}"}, // An event that is dated ahead.
			} {
				s.WantRefusal(Failure(s.Store.Publish(s.Ctx, Plain(edit...), time.Time{})), billing.StrandsData)
			}
		})
		Must(s.Store.Publish(s.Ctx, Plain("rented:", "leased:"), time.Time{}))
		s.WantRefusal(ChangeTo(s, "app", "rented", ""), billing.PlanClosed)
		s.WantRefusal(Failure(s.Store.CreateResource(s.Ctx, accounting.NewResource{
			ID: "new", Account: "acme", Product: "plain", Plan: "rented",
		})), billing.PlanClosed)
	})
}

func TestAMeterThatBecomesALevelStartsFromTheLastEvent(t *testing.T) {
	EachPlain(t, "1000", func(_ *testing.T, s *Shop) {
		Work(s, "app", "", 7)
		Must(s.Store.Publish(s.Ctx, Plain("aggregate: sum", "aggregate: peak"), Time(At("04-03"))))
		s.Advance(At("04-05 01:00"))
		s.Want("1, 3 and 4 April", s.Totals("acme"), "7 7 7")
	})
}
