package entitlement

import (
	"meterbook/billing"
	"meterbook/billing/book"
)

// Placement is a plan and a region that a resource or a subscription uses.
type Placement struct {
	Plan   billing.PlanID
	Region billing.RegionID
}

// CheckNewVersion returns every reason why a new version of a book cannot replace the old one while the given
// placements are in use.
func CheckNewVersion(old, next *book.Book, used []Placement) []billing.Reason {
	var reasons []billing.Reason
	for _, fixed := range []struct{ key, was, is string }{
		{"currency", string(old.Currency), string(next.Currency)},
		{"cycle", string(old.Cycle), string(next.Cycle)},
		{"timezone", old.Zone.String(), next.Zone.String()},
	} {
		if fixed.was != fixed.is {
			reasons = append(reasons, billing.Because(billing.StrandsData,
				"%s cannot change from %s to %s: stored usage and bills depend on it, so publish a new product instead",
				fixed.key, fixed.was, fixed.is).About(fixed.key, fixed.is, fixed.was).In(fixed.key))
		}
	}
	seen := map[billing.Reason]bool{}
	for _, p := range used {
		for _, reason := range CheckPlacement(old, next, p) {
			if !seen[reason] {
				seen[reason] = true
				reasons = append(reasons, reason)
			}
		}
	}
	return reasons
}

// CheckPlacement returns the reasons why a plan and region that are in use under one book cannot be kept under the
// next.
func CheckPlacement(old, next *book.Book, p Placement) []billing.Reason {
	var reasons []billing.Reason
	because := func(which, subject, format string) {
		reasons = append(reasons, billing.Because(billing.StrandsData, format, subject).About(subject, "", "").In(which))
	}
	switch was, is := old.Plan(p.Plan), next.Plan(p.Plan); {
	case is == nil:
		because("plan", string(p.Plan), "the plan %s is in use, but missing from the new price book; mark it closed instead")
	case was != nil && (was.Prepaid == nil) != (is.Prepaid == nil):
		because("prepaid", string(p.Plan),
			"the plan %s is in use, so it cannot start or stop being prepaid; add another plan instead")
	}
	switch {
	case HasRegion(next, p.Region):
	case p.Region == "":
		because("regions", "regions",
			"resources without a region exist, so the price book cannot add %s; publish a new product instead")
	default:
		because("region", string(p.Region), "the region %s is in use, but missing from the new price book; mark it closed instead")
	}
	return reasons
}

// HasRegion reports whether a book can price a resource in the region.
func HasRegion(b *book.Book, id billing.RegionID) bool {
	return b.Region(id) != nil || id == "" && len(b.Regions) == 0
}
