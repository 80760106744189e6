package subscription

import (
	"slices"
	"time"

	"meterbook/billing"
	"meterbook/billing/calendar"
	"meterbook/billing/rating"
)

// Tenures returns what an account's subscriptions to a product held, and when, in the order of their starts. It
// needs only their orders, oldest first, which never change: a bill can therefore be rated again from the same facts.
func Tenures(orders []Order, zone *time.Location) []rating.Tenure {
	var all []*tenure
	latest := map[billing.SubscriptionID]*tenure{}
	for _, o := range orders {
		t := latest[o.Subscription]
		switch {
		case o.Kind == Correction:
		case o.Kind == Upgrade || o.Kind == Downgrade:
			if t != nil {
				t.change(o)
			}
		case t != nil && t.End.Equal(o.Covers.Start) && !t.cancelled && !o.Working.AfterExpiry:
			t.addTerm(o, zone)
		default:
			t = &tenure{anchor: o.Covers.Start}
			t.Period = calendar.Period{Start: o.Covers.Start, End: o.Covers.Start}
			t.addTerm(o, zone)
			latest[o.Subscription] = t
			all = append(all, t)
		}
	}
	tenures := make([]rating.Tenure, len(all))
	for i, t := range all {
		tenures[i] = t.Tenure
	}
	slices.SortStableFunc(tenures, func(a, b rating.Tenure) int { return a.Start.Compare(b.Start) })
	return tenures
}

// tenure is a rating.Tenure that orders are still being added to.
type tenure struct {
	rating.Tenure
	anchor    time.Time // Its months end whole months after this.
	months    int
	cancelled bool
}

func (t *tenure) addTerm(o Order, zone *time.Location) {
	t.Holdings = append(t.Holdings, rating.Holding{From: o.Covers.Start, Plan: o.Plan, Units: o.Units})
	if o.Working.Imported { // Its months run back from its end.
		t.anchor = o.Covers.End
		t.months = -o.Working.Months
	}
	for range o.Working.Months - 1 {
		t.months++
		t.addMonth(calendar.AddMonths(t.anchor, t.months, zone))
	}
	t.months++
	t.addMonth(o.Covers.End)
	if o.Working.Trial {
		t.HasTrial = true
		t.anchor = o.Covers.End
		t.months = 0
	}
}

func (t *tenure) addMonth(end time.Time) {
	t.Months = append(t.Months, calendar.Period{Start: t.End, End: end})
	t.End = end
}

// change applies an upgrade or downgrade to all the paid time that is left.
func (t *tenure) change(o Order) {
	at := calendar.Later(o.At, t.Start)
	t.Holdings = slices.DeleteFunc(t.Holdings, func(h rating.Holding) bool { return !h.From.Before(at) })
	t.Holdings = append(t.Holdings, rating.Holding{From: at, Plan: o.Plan, Units: o.Units})
	if o.Units == 0 {
		t.End = at
		t.cancelled = true
	}
}

// TakesEffectAt returns from when the order changes what its subscription holds.
func (o Order) TakesEffectAt() time.Time {
	if o.Kind == Upgrade || o.Kind == Downgrade {
		return o.At
	}
	return o.Covers.Start
}
