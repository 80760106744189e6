package entitlement

import (
	"fmt"
	"slices"
	"strconv"
	"time"

	"meterbook/billing"
	"meterbook/billing/book"
	"meterbook/billing/calendar"
	"meterbook/billing/catalog"
)

// CheckInUse is CheckNewVersion for the placements of a product's resources and subscriptions. A reason about a plan
// or a region says how many resources (in Have) and subscriptions (in Limit) are affected.
func CheckInUse(old, next *book.Book, resources, subscriptions []Placement) []billing.Reason {
	affected := func(r billing.Reason, placements []Placement) string {
		count := 0
		for _, p := range placements {
			if slices.Contains(CheckPlacement(old, next, p), r) {
				count++
			}
		}
		return strconv.Itoa(count)
	}
	reasons := CheckNewVersion(old, next, slices.Concat(subscriptions, resources))
	for i, r := range reasons {
		if r.Have == "" {
			reasons[i] = r.About(r.Subject, affected(r, resources), affected(r, subscriptions))
		}
	}
	return reasons
}

// CheckReadable returns a reason if a new version of a book cannot read a resource's attributes.
func CheckReadable(next *catalog.Edition, r billing.Resource) []billing.Reason {
	_, err := next.Attributes.Resolve("attributes.", r.Attributes)
	if err == nil {
		return nil
	}
	return []billing.Reason{billing.Because(billing.StrandsData,
		"version %d of the price book cannot read the resource %s: %v", next.Version, r.ID, err).
		About(string(r.ID), billing.FieldOf(err), "").In("resource")}
}

// CheckWithdrawal returns a reason if a plan and region that are chosen at a time cannot be kept under a later version
// that is published already.
func CheckWithdrawal(books *catalog.Catalog, product billing.ProductID, p Placement, at time.Time) []billing.Reason {
	for _, next := range books.Coming(product, at) {
		if len(CheckPlacement(books.At(product, at).Book, next.Book, p)) > 0 {
			return []billing.Reason{billing.Because(billing.PlanClosed,
				"this plan or region is withdrawn from %s", next.EffectiveAt.Format(time.RFC3339)).
				About(string(p.Plan), "", "")}
		}
	}
	return nil
}

// CheckPriceable fails if a book lacks a resource's region, or a plan that the resource was on during a period.
func CheckPriceable(b *book.Book, region billing.RegionID, history billing.History, period calendar.Period) error {
	if !HasRegion(b, region) {
		return fmt.Errorf("the book has no region %q", region)
	}
	for i, phase := range history {
		endedBefore := i < len(history)-1 && !history[i+1].From.After(period.Start)
		if phase.From.Before(period.End) && !endedBefore && b.Plan(phase.Plan) == nil {
			return fmt.Errorf("the book has no plan %q", phase.Plan)
		}
	}
	return nil
}
