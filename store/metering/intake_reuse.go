package metering

import (
	"cmp"

	"meterbook/billing"
	"meterbook/billing/rating"
	"meterbook/store/internal/resources"
)

// resourceOf returns the loaded resource that an event belongs to, or zero. If several have had its subject as their
// id, that is the latest one to have started by then.
func (in *intake) resourceOf(e billing.Event) resources.Row {
	loaded := in.resources[e.Subject]
	if loaded == nil {
		return resources.Row{}
	}
	r := loaded.Row
	for _, earlier := range loaded.predecessors {
		if !in.isFromBefore(e, r, earlier) {
			return r
		}
		r = earlier
	}
	if r.Seq != loaded.Seq && !e.Time.IsZero() && rating.CountedAt(e.Time, r.Resource).Before(r.CreatedAt) {
		return loaded.Row // It is from before them all, which only an earlier start of today's could admit.
	}
	return r
}

// isFromBefore reports whether an event is from before a resource took its id over from an earlier one.
func (in *intake) isFromBefore(e billing.Event, r, earlier resources.Row) bool {
	e.Time = cmp.Or(e.Time, in.Now).Truncate(billing.Precision)
	began := e.Time
	if u, err := in.Catalog.At(earlier.Product, e.Time).Intake.Read(e); err == nil {
		began = u.Began() // A task can outlast its resource.
	}
	if !began.After(earlier.ReleasedAt) {
		return began.Before(r.CreatedAt)
	}
	return rating.CountedAt(e.Time, r.Resource).Before(r.CreatedAt)
}

// findDuplicate reports whether an event's identity is taken. If it is, the outcome is a duplicate or a conflict. An
// event that gives no time can repeat one of an earlier resource with the same id.
func (in *intake) findDuplicate(e billing.Event, r resources.Row) (outcome Outcome, taken bool) {
	outcome, taken = in.findDuplicateFor(e, r)
	if outcome.Err == nil || in.resources[e.Subject] == nil {
		return outcome, taken
	}
	for _, earlier := range in.resources[e.Subject].predecessors {
		if theirs, _ := in.findDuplicateFor(e, earlier); theirs.Duplicate {
			return theirs, true
		}
	}
	return outcome, taken
}
