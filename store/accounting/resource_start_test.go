package accounting_test

import (
	"fmt"
	"testing"
	"time"

	"meterbook/billing"
	"meterbook/billing/book"
	"meterbook/billing/commitment"
	"meterbook/store/accounting"
	"meterbook/store/metering"
	. "meterbook/store/storetest"
)

// An hour costs 1 on the plan small and 2 on large, and a call 10. The argument is further keys of the hourly charge.
func hourlyBook(keys string) *book.Book {
	return Must(book.Load(fmt.Appendf(nil, `{product: vm, name: VM, currency: USD, timezone: UTC, cycle: day, events: {call: {}},
	  meters: {calls: {event: call, aggregate: count}, hours: {aggregate: hours}},
	  charges: {calls: {quantity: calls, price: 10}, small: {quantity: hours, price: 1%s}, large: {quantity: hours, price: 2}},
	  plans: {small: {charges: [calls, small]}, large: {charges: [calls, large]}}}`, keys)))
}

func eachHourly(t *testing.T, keys string, test func(*Shop)) {
	Each(t, "2026-04-10T12:00:00Z", func(_ *testing.T, s *Shop) {
		Must(s.Store.Publish(s.Ctx, hourlyBook(keys), time.Time{}))
		s.Customer("acme", "USD", "1000")
		test(s)
	})
}

func TestAnEarlierStartBillsWhatItsPreviewSaid(t *testing.T) {
	eachHourly(t, "", func(s *Shop) {
		s.Resource("a", "acme", "vm", "large")
		early := s.Send("a", "call", "2026-04-10T11:58:00Z", `{}`)
		s.Advance("2026-04-11T00:00:00Z")
		Must(s.Store.ChangeResource(s.Ctx, "a", "small", nil))
		s.Advance("2026-04-12T01:00:00Z")
		s.Want("bills", s.Totals("acme"), "34 24")

		request := accounting.Backdate{Resource: "a", Start: Time("2026-04-09T18:00:00Z"), Preview: true}
		s.Unchanged(func() {
			effect := Must(s.Store.BackdateResource(s.Ctx, request))
			// 6 and 12 hours on the plan that it began on.
			s.Want("preview", []any{effect.Total, effect.Lines[0].Quantity, effect.Periods[1].Before, effect.Periods[1].After}, "[36 18 34 58]")
			request.Preview = false
			s.Want("without a reason", billing.FieldOf(Failure(s.Store.BackdateResource(s.Ctx, request))), "reason")
		})
		request.Reason = "it ran before"
		s.Want("billed", Must(s.Store.BackdateResource(s.Ctx, request)).Total, "36")
		s.Unchanged(func() { s.Want("again", Must(s.Store.BackdateResource(s.Ctx, request)).Total, "0") })
		s.Verify()

		s.Send("a", "call", "2026-04-09T19:00:00Z", `{}`)
		resent := Must(s.Store.Ingest(s.Ctx, []metering.IncomingEvent{{Event: early}}))
		s.Want("an event that counted at the old start is still a duplicate", resent[0].Duplicate, "true")
		s.Advance("2026-04-12T05:00:00Z")
		s.WantBalance("acme", "896") // 1000 − 58 − 36 − 10.

		for _, start := range []string{"2026-04-10T00:00:00Z", "1999-01-01T00:00:00Z"} {
			request.Start = Time(start)
			s.Want(start, billing.FieldOf(Failure(s.Store.BackdateResource(s.Ctx, request))), "created_at")
		}
	})
}

func TestAnEarlierStartUsesUpTheMonthsAllowanceSooner(t *testing.T) {
	eachHourly(t, ", accumulate: true, free: 30", func(s *Shop) {
		s.Resource("a", "acme", "vm", "small")
		s.Advance("2026-04-12T00:00:00Z")
		Must(s.Store.ReleaseResource(s.Ctx, "a"))
		s.Advance("2026-04-13T01:00:00Z")
		s.WantBalance("acme", "994") // 36 hours.
		effect := Must(s.Store.BackdateResource(s.Ctx, accounting.Backdate{Resource: "a", Start: Time("2026-04-10T02:00:00Z"), Reason: "r"}))
		s.Want("the total, and the day that pays it", []any{effect.Total, len(effect.Periods), effect.Periods[0].Period.Start.Day()}, "[10 1 11]")
		s.Advance("2026-04-13T05:00:00Z")
		s.WantBalance("acme", "984")
	})
}

func TestAResourceCreatedWithAnEarlierStartFollowsTheVersionsOfThatTime(t *testing.T) {
	eachHourly(t, "", func(s *Shop) {
		later := hourlyBook("").Source
		later = later[:len(later)-2] + ", huge: {charges: [small, large]}}}"
		Must(s.Store.Publish(s.Ctx, Must(book.Load([]byte(later))), time.Time{}))
		s.Advance("2026-04-12T00:00:00Z")
		n := accounting.NewResource{ID: "a", Account: "acme", Product: "vm", Plan: "huge", CreatedAt: Time("2026-04-10T00:00:00Z")}
		s.Unchanged(func() {
			_, effect, err := s.Store.PreviewResource(s.Ctx, n)
			s.OK(err)
			s.Want("a day on small, and one on huge", []any{effect.Total, effect.Phases[0].Plan, effect.Phases[1].Plan}, "[96 small huge]")
		})
		s.Want("its start", Must(s.Store.CreateResource(s.Ctx, n)).CreatedAt.Equal(n.CreatedAt), "true")
		s.Advance("2026-04-12T01:00:00Z")
		s.Want("bills", s.Totals("acme"), "24 72")

		// A further move puts its phases before those.
		Must(s.Store.BackdateResource(s.Ctx, accounting.Backdate{Resource: "a", Start: Time("2026-04-09T22:00:00Z"), Reason: "r"}))
		s.Advance("2026-04-12T02:00:00Z")
		s.WantBalance("acme", "902")
		n.ID, n.CreatedAt = "b", Time("2026-05-01T00:00:00Z")
		s.Want("a start in the future", billing.FieldOf(Failure(s.Store.CreateResource(s.Ctx, n))), "created_at")
	})
}

func TestAnEarlierStartsPreviewHasTheShortfallThatItTakesBack(t *testing.T) {
	// The span is from 10 April to 10 May, and the added time ends with it or within it.
	for name, c := range map[string]struct{ created, start, committed, total, shortfall string }{
		"within the span":      {"2026-05-08", "2026-05-06", "100", "0", "-48"},  // 48 hours were used.
		"past the commitment":  {"2026-05-08", "2026-05-04", "100", "44", "-52"}, // 144 − 100
		"beyond its end":       {"2026-05-11", "2026-05-08", "100", "24", "-48"}, // Only 10 May costs more.
		"before its start too": {"2026-05-08", "2026-04-09", "1000", "24", "-672"},
	} {
		t.Run(name, func(t *testing.T) {
			eachHourly(t, "", func(s *Shop) {
				Must(s.Store.CreateCommitment(s.Ctx, commitment.Commitment{
					ID: "deal", Account: "acme", Product: "vm", Amount: Money(c.committed), Months: 1,
					StartsAt: Time("2026-04-10T00:00:00Z"),
				}))
				s.Skip(c.created + "T00:00:00Z")
				s.Resource("a", "acme", "vm", "small")
				s.Advance("2026-05-12T01:00:00Z")
				before := s.Account("acme").Balance()
				request := accounting.Backdate{Resource: "a", Start: Time(c.start + "T00:00:00Z"), Reason: "r"}
				effect := Must(s.Store.BackdateResource(s.Ctx, request))
				s.Want("the total and the shortfall", []any{effect.Total, effect.Lines[1].Amount}, fmt.Sprint([]string{c.total, c.shortfall}))
				s.Advance("2026-05-12T05:00:00Z")
				s.Want("what was billed", before-s.Account("acme").Balance(), c.total)
			})
		})
	}
}
