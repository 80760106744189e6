package rating

import (
	"slices"
	"time"

	"meterbook/billing"
	"meterbook/billing/book"
	"meterbook/billing/calendar"
)

// Tenure is an unbroken time for which one subscription ran.
type Tenure struct {
	calendar.Period                   // It ends at the expiry or the cancellation.
	Months          []calendar.Period // The months of its terms, in order. A trial is one.
	HasTrial        bool              // The first of them is.
	Holdings        []Holding         // In order; the first is from its start.
}

// Holding is a subscription's plan and units from an instant until the next holding.
type Holding struct {
	From  time.Time
	Plan  billing.PlanID
	Units int64
}

// earn adds the units of a plan that the subscription held in a window, each weighted by the share of its
// own month for which it was held. One paid month therefore counts as one, whichever billing months it falls in.
func (t Tenure) earn(earned *earnings, w window) {
	for _, month := range t.Months {
		if !month.End.After(w.Start) || !month.Start.Before(w.knownUntil) {
			continue
		}
		length := month.Length()
		if w.isPeriod {
			length = w.full
		}
		if month.Contains(w.knownUntil.Add(-1)) && !t.End.Before(w.knownUntil) {
			month.End = calendar.Later(month.End, w.End) // The time still to come counts as it is now.
		} else {
			month = month.Overlap(calendar.Period{Start: t.Start, End: calendar.Earlier(t.End, w.knownUntil)})
		}
		for i, h := range t.Holdings {
			if h.Plan != earned.plan || !h.From.Before(w.knownUntil) {
				continue
			}
			held := calendar.Period{Start: h.From, End: w.End}
			if i+1 < len(t.Holdings) && t.Holdings[i+1].From.Before(w.knownUntil) {
				held.End = t.Holdings[i+1].From
			}
			earned.add(h.Units, held.Overlap(month).Overlap(w.Period).Length(), length)
		}
	}
}

// AssumeTenures returns the subscriptions that some resources would need until a time, for pricing usage that has no
// real orders. Each starts when the first resource joins a prepaid plan, and follows that resource's changes of plan.
// It has the given units, or the fewest that the plan allows.
func AssumeTenures(b *book.Book, resources []Resource, units int64, until time.Time) (tenures []Tenure) {
	type placement struct {
		plan   billing.PlanID
		region billing.RegionID
	}
	byStart := slices.Clone(resources)
	slices.SortStableFunc(byStart, func(a, b Resource) int { return a.History[0].From.Compare(b.History[0].From) })
	covered := map[placement]bool{}
	for _, r := range byStart {
		var t Tenure
		for _, phase := range r.History {
			if plan := b.Plan(phase.Plan); plan != nil && plan.Prepaid != nil {
				t.Holdings = append(t.Holdings, Holding{phase.From, plan.ID, max(units, plan.Prepaid.Minimum)})
			}
		}
		if len(t.Holdings) == 0 || covered[placement{t.Holdings[0].Plan, r.Region}] {
			continue
		}
		for _, h := range t.Holdings {
			covered[placement{h.Plan, r.Region}] = true
		}
		t.Start = t.Holdings[0].From
		for t.End = t.Start; t.End.Before(until); {
			month := calendar.Period{Start: t.End, End: calendar.AddMonths(t.Start, len(t.Months)+1, b.Zone)}
			t.Months = append(t.Months, month)
			t.End = month.End
		}
		tenures = append(tenures, t)
	}
	slices.SortStableFunc(tenures, func(a, b Tenure) int { return a.Start.Compare(b.Start) })
	return tenures
}
