package entitlement

import (
	"meterbook/billing"
	"meterbook/billing/book"
)

// Placement is a plan and region that a resource or subscription is in.
type Placement struct {
	Plan   billing.PlanID
	Region billing.RegionID
}

// Succeeds returns every reason why a book cannot follow another while the
// placements are in use.
func Succeeds(old, next *book.Book, used []Placement) []billing.Reason {
	var reasons []billing.Reason
	for _, fixed := range [][3]string{
		{"currency", string(old.Currency), string(next.Currency)},
		{"cycle", string(old.Cycle), string(next.Cycle)},
		{"timezone", old.Zone.String(), next.Zone.String()},
	} {
		if fixed[1] != fixed[2] {
			reasons = append(reasons, billing.Because(billing.StrandsData,
				"%s cannot change from %s to %s: stored usage and bills depend on it, so publish a new product instead", fixed[0], fixed[1], fixed[2]).
				About(fixed[0], fixed[2], fixed[1]).In(fixed[0]))
		}
	}
	seen := map[billing.Reason]bool{}
	for _, p := range used {
		for _, reason := range Keeps(old, next, p) {
			if !seen[reason] {
				seen[reason], reasons = true, append(reasons, reason)
			}
		}
	}
	return reasons
}

// Keeps returns the reasons why a placement under one book has no place in the next.
func Keeps(old, next *book.Book, p Placement) []billing.Reason {
	var reasons []billing.Reason
	because := func(which, subject, format string) {
		reasons = append(reasons, billing.Because(billing.StrandsData, format, subject).About(subject, "", "").In(which))
	}
	switch was, is := old.Plan(p.Plan), next.Plan(p.Plan); {
	case is == nil:
		because("plan", string(p.Plan), "the plan %s is in use, and the new book lacks it; mark it closed instead")
	case was != nil && (was.Prepaid == nil) != (is.Prepaid == nil):
		because("prepaid", string(p.Plan), "the plan %s is in use, so it cannot start or stop being prepaid; add another plan instead")
	}
	switch {
	case HasRegion(next, p.Region):
	case p.Region == "":
		because("regions", "regions", "resources without a region exist, so the book cannot gain %s; publish a new product instead")
	default:
		because("region", string(p.Region), "the region %s is in use, and the new book lacks it; mark it closed instead")
	}
	return reasons
}

// HasRegion reports whether a book can price a resource in the region.
func HasRegion(b *book.Book, id billing.RegionID) bool {
	return b.Region(id) != nil || id == "" && len(b.Regions) == 0
}
