package subscription

import (
	"cmp"
	"slices"
	"strconv"
	"time"

	"meterbook/billing"
	"meterbook/billing/book"
	"meterbook/billing/entitlement"
	"meterbook/billing/exact"
)

// maxNamedResources is how many resources one purchase can move.
const maxNamedResources = 100

// ChooseResources returns the resources that a purchase names, or a validation error. They must be in its region or,
// if that is empty, in one region.
func (h Holdings) ChooseResources(ids []billing.ResourceID, region billing.RegionID) (named []billing.Resource, _ error) {
	if len(ids) > maxNamedResources {
		return nil, billing.Invalidf("resources", "must have 1 to %d items", maxNamedResources)
	}
	for n, id := range ids {
		i := slices.IndexFunc(h.Resources, func(r billing.Resource) bool { return r.ID == id })
		if i < 0 {
			return nil, billing.Invalidf("resources", "include %.60q, which is not a live resource of this account in %s",
				id, h.Book.Product)
		}
		region = cmp.Or(region, h.Resources[i].Region)
		if h.Resources[i].Region != region {
			return nil, billing.Invalidf("resources", "include %.60q, which is not in the region %.60s", id, region)
		}
		if !slices.Contains(ids[:n], id) {
			named = append(named, h.Resources[i])
		}
	}
	return named, nil
}

// CheckPurchase returns every reason why a new subscription cannot cover the resources on its plan, together with some
// that move onto it.
func (h Holdings) CheckPurchase(s Subscription, moving []billing.Resource) []billing.Reason {
	after, reasons := h.With(s).move(moving, s.Plan)
	return append(reasons, after.checkUnits(s.Placement())...)
}

// CheckChange returns every reason why the resources do not allow a subscription to change, now or at the start of a
// term that it pays for.
func (h Holdings) CheckChange(before, after Subscription) []billing.Reason {
	changed, reasons := h.With(after).move(h.Followers(before, after.Plan, h.Now), after.Plan)
	for _, c := range h.worsenedBy(changed) {
		reasons = append(reasons, c.reason)
	}
	return reasons
}

// CheckSchedule returns every reason why the resources, as they are now, do not allow a subscription's scheduled change.
func (h Holdings) CheckSchedule(s Subscription) []billing.Reason {
	if s.Scheduled == (Selection{}) {
		return nil
	}
	renewed := s.withScheduledPaid(h.Book)
	renewed.State = Active
	return h.CheckChange(s, renewed)
}

// CheckResource returns every reason why the units, or a change that is paid for, leave no room for a resource that is
// new, has grown or has another plan.
func (h Holdings) CheckResource(r billing.Resource) (reasons []billing.Reason) {
	for _, c := range h.worsenedBy(h.WithResource(r)) {
		if c.subscription != "" {
			cause := billing.Because(billing.ChangeIsPaid,
				"the subscription %s is renewed with another plan or fewer units; upgrade it first", c.subscription).
				About(string(c.subscription), "", "")
			if !slices.Contains(reasons, cause) {
				reasons = append(reasons, cause)
			}
		}
		reasons = append(reasons, c.reason)
	}
	return reasons
}

// CanLimitResources reports whether CheckResource can refuse a resource on a plan. It needs only the subscriptions.
func (h Holdings) CanLimitResources(plan *book.Plan) bool {
	return plan.Covers() != "" || slices.ContainsFunc(h.Subscriptions, func(s Subscription) bool {
		return len(s.Paid.Changes) > 0
	})
}

// move puts some resources on a plan, and returns every reason why its limits do not allow that.
func (h Holdings) move(moving []billing.Resource, to billing.PlanID) (Holdings, []billing.Reason) {
	plan, others := h.planToJoin(to)
	joining := make([]entitlement.Entitled, len(moving))
	moves := map[billing.ResourceID]bool{}
	for i, r := range moving {
		joining[i] = entitlement.Entitled{Resource: r, Values: h.valuesOf(r)}
		moves[r.ID] = true
	}
	h.Resources = slices.Clone(h.Resources)
	for i, r := range h.Resources {
		if moves[r.ID] {
			h.Resources[i].Plan = to
		}
	}
	return h, entitlement.CheckJoinTogether(h.Book, plan, others, joining)
}

// checkUnits returns a reason if the resources on a plan in a region take more units than there are.
func (h Holdings) checkUnits(p entitlement.Placement) []billing.Reason {
	plan, units, used := h.Book.Plan(p.Plan), h.Units(p), h.UnitsInUse(p)
	if used.Cmp(exact.Int(units)) <= 0 {
		return nil
	}
	return []billing.Reason{billing.Because(billing.NotEnoughUnits,
		"the plan %s would have %s %s, but its subscriptions cover %d", plan.ID, used.Decimal(), plan.Covers(), units).
		About(plan.Covers(), used.Decimal(), strconv.FormatInt(units, 10))}
}

// conflict is one way in which the resources exceed what is paid for.
type conflict struct {
	reason       billing.Reason
	placement    entitlement.Placement
	subscription billing.SubscriptionID // Set, with at, if it arises only when a paid change takes effect.
	at           time.Time
}

// worsenedBy returns the conflicts that other holdings add or deepen. One that is there already may stay or shrink,
// since a new price book can cause it.
func (h Holdings) worsenedBy(after Holdings) []conflict {
	before := h.conflicts()
	return slices.DeleteFunc(after.conflicts(), func(c conflict) bool {
		return slices.ContainsFunc(before, func(old conflict) bool {
			return c.isSame(old) && c.excess().Cmp(old.excess()) <= 0
		})
	})
}

func (c conflict) isSame(other conflict) bool {
	r, s := c.reason, other.reason
	return c.placement == other.placement && c.subscription == other.subscription && c.at.Equal(other.at) &&
		r.Code == s.Code && r.Subject == s.Subject && r.Resource == s.Resource
}

// excess is how far over its limit the conflict is, or zero if it is not about a number.
func (c conflict) excess() exact.Number {
	have, _ := exact.Parse(c.reason.Have)
	limit, _ := exact.Parse(c.reason.Limit)
	return have.Sub(limit)
}

// conflicts returns those that there are now, and then those that each paid change will bring.
func (h Holdings) conflicts() (all []conflict) {
	add := func(c conflict, reasons []billing.Reason) {
		for _, c.reason = range reasons {
			all = append(all, c)
		}
	}
	seen := map[entitlement.Placement]bool{}
	for _, r := range h.Resources {
		if p := placementOf(r); !seen[p] {
			seen[p] = true
			add(conflict{placement: p}, h.checkUnits(p))
		}
	}
	for {
		before, found := h.FirstToChange()
		if !found {
			return all
		}
		after, at := before.TakeNextChange(), before.NextChangeAt()
		var reasons []billing.Reason
		h, reasons = h.With(after).move(h.Followers(before, after.Plan, at), after.Plan)
		add(conflict{placement: after.Placement(), subscription: after.ID, at: at},
			append(reasons, h.checkUnits(after.Placement())...))
		if before.Plan != after.Plan {
			add(conflict{placement: before.Placement(), subscription: after.ID, at: at}, h.checkUnits(before.Placement()))
		}
	}
}

// FirstToChange returns the subscription whose paid change takes effect first, if any has one.
func (h Holdings) FirstToChange() (first Subscription, found bool) {
	for _, s := range h.Subscriptions {
		if at := s.NextChangeAt(); !at.IsZero() && (!found || at.Before(first.NextChangeAt())) {
			first, found = s, true
		}
	}
	return first, found
}
