package subscription

import (
	"slices"
	"time"

	"meterbook/billing"
	"meterbook/billing/book"
	"meterbook/billing/entitlement"
	"meterbook/billing/exact"
)

// Holdings are an account's subscriptions and resources of one product, without those that have been released. They
// decide which resources the units cover, and which follow a subscription to another plan.
type Holdings struct {
	Book          *book.Book
	Raised        []billing.RaisedLimit
	Subscriptions []Subscription
	Resources     []billing.Resource // Oldest first.
	Now           time.Time
}

// Units returns the units that cover the resources on a plan in a region. Its subscriptions share them.
func (h Holdings) Units(p entitlement.Placement) (units int64) {
	for _, s := range h.Subscriptions {
		if s.Placement() == p && s.Covers(h.Now) {
			units += s.Units
		}
	}
	return units
}

// UnitsInUse returns how many units the resources on a plan in a region take.
func (h Holdings) UnitsInUse(p entitlement.Placement) (used exact.Number) {
	for _, r := range h.Resources {
		if placementOf(r) == p {
			used = used.Add(h.unitsTaken(r))
		}
	}
	return used
}

// unitsTaken returns how many units a resource takes on its plan.
func (h Holdings) unitsTaken(r billing.Resource) exact.Number {
	if plan := h.Book.Plan(r.Plan); plan.Covers() != "" {
		return h.Book.UnitsTaken(plan, h.valuesOf(r))
	}
	return exact.Number{}
}

func (h Holdings) valuesOf(r billing.Resource) book.Values {
	values, err := h.Book.Attributes.Resolve("", r.Attributes)
	if err != nil { // Publishing and reporting both make sure that a live resource can be read.
		return make(book.Values, len(h.Book.Attributes.List))
	}
	return values
}

func placementOf(r billing.Resource) entitlement.Placement {
	return entitlement.Placement{Plan: r.Plan, Region: r.Region}
}

// With returns the holdings with a subscription added or replaced.
func (h Holdings) With(s Subscription) Holdings {
	h.Subscriptions = replace(h.Subscriptions, s, func(other Subscription) bool { return other.ID == s.ID })
	return h
}

// WithResource returns the holdings with a resource added or replaced.
func (h Holdings) WithResource(r billing.Resource) Holdings {
	h.Resources = replace(h.Resources, r, func(other billing.Resource) bool { return other.ID == r.ID })
	return h
}

func replace[T any](all []T, item T, isSame func(T) bool) []T {
	all = slices.Clone(all)
	if i := slices.IndexFunc(all, isSame); i >= 0 {
		all[i] = item
		return all
	}
	return append(all, item)
}

// Followers returns the resources that go along if a subscription changes to a plan at a time: those that it serves,
// unless another subscription serves them beyond that time.
func (h Holdings) Followers(s Subscription, to billing.PlanID, at time.Time) []billing.Resource {
	lasting := slices.DeleteFunc(slices.Clone(h.Subscriptions), func(other Subscription) bool {
		return !other.ExpiresAt.After(at)
	})
	if to == s.Plan || s.HasSubstitute(lasting) {
		return nil
	}
	return slices.DeleteFunc(slices.Clone(h.Resources), func(r billing.Resource) bool { return !s.Serves(r) })
}

// Fitting returns those of some resources that a plan's limits and units have room for, giving room to the first.
func (h Holdings) Fitting(candidates []billing.Resource, to billing.PlanID) (fitting []billing.Resource) {
	plan, others := h.planToJoin(to)
	spare := map[entitlement.Placement]exact.Number{}
	for _, r := range candidates {
		moved := r
		moved.Plan = to
		p := placementOf(moved)
		if _, known := spare[p]; !known {
			spare[p] = exact.Int(h.Units(p)).Sub(h.UnitsInUse(p))
		}
		left := spare[p].Sub(h.unitsTaken(moved))
		joining := entitlement.Joining{Plan: plan, Attributes: h.valuesOf(r), Others: others, Covered: h.Units(p) > 0}
		if left.Sign() >= 0 && len(entitlement.CheckJoin(h.Book, joining)) == 0 {
			fitting = append(fitting, r)
			spare[p] = left
			others++
		}
	}
	return fitting
}

// Returning returns the resources that go back to a renewed subscription's plan: those that its expiry moved to the
// fall-back plan, if they are still there and fit.
func (h Holdings) Returning(s Subscription) []billing.Resource {
	return h.Fitting(slices.DeleteFunc(slices.Clone(h.Resources), func(r billing.Resource) bool {
		return r.Plan != h.Book.Renewal.FallBack || !slices.Contains(s.Paid.FellBack, r.ID)
	}), s.Plan)
}

// planToJoin returns a plan with the account's own limits, and how many of its resources are on it. It is never
// closed: that is checked when a subscription is ordered, and its resources must be able to follow.
func (h Holdings) planToJoin(id billing.PlanID) (plan *book.Plan, others int64) {
	plan = entitlement.For(h.Book, h.Book.Plan(id), h.Raised)
	plan.Closed = false
	for _, r := range h.Resources {
		if r.Plan == id {
			others++
		}
	}
	return plan, others
}

// Excess returns the resources that an expiry has left without units, although another subscription to their plan
// goes on. Running resources keep the units that remain, the oldest first. Resources that exceed the units for another
// reason, such as a new price book, keep running.
func (h Holdings) Excess() map[billing.ResourceID]bool {
	lapsed := map[entitlement.Placement]bool{}
	for _, s := range h.Subscriptions {
		lapsed[s.Placement()] = lapsed[s.Placement()] || !s.Covers(h.Now)
	}
	excess := map[billing.ResourceID]bool{}
	used := map[entitlement.Placement]exact.Number{}
	for _, held := range []bool{false, true} {
		for _, r := range h.Resources {
			if held == r.Holds.Expiry.IsZero() || h.Book.Plan(r.Plan).Covers() == "" {
				continue
			}
			p := placementOf(r)
			if total := used[p].Add(h.unitsTaken(r)); (held || lapsed[p]) && total.Cmp(exact.Int(h.Units(p))) > 0 {
				excess[r.ID] = true
			} else {
				used[p] = total
			}
		}
	}
	return excess
}
