package entitlement

import (
	"time"

	"meterbook/billing"
	"meterbook/billing/catalog"
	"meterbook/billing/rating"
)

// maxEarlierPeriods is how many periods a resource's start can move back at once. Each is rated for the preview.
const maxEarlierPeriods = 10_000

// EarlierPhases returns the phases that a resource gains if it began at an earlier start, oldest first. It is on the
// plan that it began on wherever a version has that plan, and otherwise on that version's default. No subscription
// covered it, so a prepaid plan is used only where it is the default as well.
func EarlierPhases(
	c *catalog.Catalog, r billing.Resource, first billing.PlanID, start time.Time,
) (phases billing.History, _ error) {
	switch periods := r.CreatedAt.Sub(start) / c.At(r.Product, start).Period(start).Length(); {
	case start.Before(rating.Earliest):
		return nil, billing.Invalidf("created_at", "is before the year %d", rating.Earliest.Year())
	case !start.Before(r.CreatedAt):
		return nil, billing.Invalidf("created_at", "must be before the resource's start, which is %s",
			r.CreatedAt.UTC().Format(time.RFC3339))
	case periods > maxEarlierPeriods:
		return nil, billing.Invalidf("created_at", "is more than %d billing periods earlier; move it in several steps",
			maxEarlierPeriods)
	}
	for _, e := range c.Between(r.Product, start, r.CreatedAt.Add(-billing.Precision)) {
		plan := e.Plan(first)
		if plan == nil || plan.Prepaid != nil {
			plan, _ = e.ChoosePlan("") // Every book has a default.
		}
		switch {
		case !HasRegion(e.Book, r.Region):
			return nil, billing.Invalidf("created_at", "is under version %d of the price book, which lacks the resource's region",
				e.Version)
		case plan.Prepaid != nil && plan.ID != first:
			return nil, billing.Invalidf("created_at",
				"is under version %d of the price book, whose default plan needs a subscription", e.Version)
		case len(phases) == 0:
			phases = append(phases, billing.Phase{From: start, Plan: plan.ID, State: billing.Active})
		case phases[len(phases)-1].Plan != plan.ID:
			phases = append(phases, billing.Phase{From: e.EffectiveAt, Plan: plan.ID, State: billing.Active})
		}
	}
	return phases, nil
}
