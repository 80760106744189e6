package checkout

import (
	"slices"
	"strconv"

	"meterbook/billing"
	"meterbook/billing/book"
	"meterbook/billing/exact"
	"meterbook/billing/subscription"
)

// FirstOpenRegion returns the first region that takes new customers, or else the first of all. It is empty for a book
// without regions.
func FirstOpenRegion(b *book.Book) billing.RegionID {
	if len(b.Regions) == 0 {
		return ""
	}
	return b.Regions[max(0, slices.IndexFunc(b.Regions, func(r *book.Region) bool { return !r.Closed }))].ID
}

// Movable returns the resources that customers may themselves put on another plan, oldest first.
func Movable(b *book.Book, live []billing.Resource) []billing.Resource {
	return slices.DeleteFunc(slices.Clone(live), func(r billing.Resource) bool { return !isPublic(b, r.Plan) })
}

// SuggestPlan returns the recommended plan, or else the first that is sold by subscription.
func SuggestPlan(b *book.Book) billing.PlanID {
	var suggested *book.Plan
	for _, plan := range b.Plans {
		if !plan.Closed && !plan.Private && (plan.Recommended || suggested == nil && plan.Prepaid != nil) {
			suggested = plan
		}
	}
	if suggested == nil {
		return "" // The book's default.
	}
	return suggested.ID
}

// IsPerResource reports whether a plan is priced by the resource, like a server's size. Whoever picks such a plan usually
// wants one more resource, and any other plan is for what they have.
func IsPerResource(plan *book.Plan) bool {
	return plan.Prepaid == nil && slices.ContainsFunc(plan.Charges, (*book.Charge).IsForTime)
}

// suggestTargets picks the resource that a choice of a plan is most likely meant for.
func suggestTargets(h subscription.Holdings, plan *book.Plan, d Decision) *Targets {
	candidates := slices.DeleteFunc(Movable(h.Book, h.Resources), func(r billing.Resource) bool {
		return d.Region != "" && r.Region != d.Region || d.Held != nil && !d.Held.Serves(r)
	})
	switch {
	case len(candidates) > 0 && !IsPerResource(plan):
		onPlan := slices.IndexFunc(candidates, func(r billing.Resource) bool { return r.Plan == plan.ID })
		subscribed := slices.IndexFunc(candidates, func(r billing.Resource) bool {
			return subscription.AnyServes(h.Subscriptions, r)
		})
		if onPlan >= 0 {
			subscribed = onPlan
		}
		return &Targets{Existing: []billing.ResourceID{candidates[max(subscribed, 0)].ID}}
	case !h.Book.SelfService || d.Held != nil:
		return &Targets{}
	}
	return &Targets{New: &NewResource{Name: SuggestName(h.Book, h.Resources)}}
}

// SuggestName returns a name that none of some resources has, like project-2.
func SuggestName(b *book.Book, live []billing.Resource) string {
	for n := len(live) + 1; ; n++ {
		name := billing.IDFromName(b.Resource.In(billing.English), strconv.Itoa(n))
		if !slices.ContainsFunc(live, func(r billing.Resource) bool { return r.Label() == name }) {
			return name
		}
	}
}

// suggestUnits returns the fewest units that the plan and its resources need, but no fewer than the account has.
func (d Decision) suggestUnits(h subscription.Holdings, plan *book.Plan) int64 {
	if plan.Prepaid.IsFlat() {
		return 1
	}
	for _, r := range slices.Concat(d.Moving, d.Following) {
		r.Plan = plan.ID
		h = h.WithResource(r)
	}
	if n := d.Targets.New; n != nil {
		h = h.WithResource(billing.Resource{Plan: plan.ID, Region: d.Region, Attributes: n.Data()})
	}
	var has int64
	others := h.Units(d.placement())
	if s := d.Held; s != nil {
		has = s.Units
		if s.Plan == plan.ID && s.Covers(h.Now) {
			others -= s.Units
		}
	}
	needed, _ := h.UnitsInUse(d.placement()).Sub(exact.Int(others)).Ceil().Int64() // The order refuses too many.
	return max(needed, has, plan.Prepaid.Minimum)
}
