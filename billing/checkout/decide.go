package checkout

import (
	"cmp"
	"slices"

	"meterbook/billing"
	"meterbook/billing/book"
	"meterbook/billing/entitlement"
	"meterbook/billing/subscription"
)

// Decision is a choice with nothing left out, and what it takes.
type Decision struct {
	Choice
	Action Action
	// Held is the subscription that the action is on, or that the resources join. It is nil if there is none.
	Held      *subscription.Subscription
	Moving    []billing.Resource // The existing targets that are on another plan.
	Following []billing.Resource // The resources that go along with Held to another plan.
	// Leaving is a running subscription that the order leaves without a resource.
	Leaving *subscription.Subscription

	// ChangesTerm says that Held, which renews automatically, is to do so for the chosen months in place of its own.
	ChangesTerm bool
	CanTry      bool // The order could start with a trial.
	CanSeparate bool // Another subscription could be bought, in place of using one that the account has.
}

// IsEmpty reports whether the account already has all that was chosen.
func (d Decision) IsEmpty() bool {
	return d.Action == Join && len(d.Moving) == 0 && d.Targets.New == nil && !d.ChangesTerm
}

// Selection returns the plan and units that were chosen.
func (d Decision) Selection() subscription.Selection {
	return subscription.Selection{Plan: d.Plan, Units: d.Units}
}

// Decide finds the least surprising way from an account's holdings to a choice: it uses the subscription and the
// resource that the account has before it adds another. The holdings' book must be the one that the customer may see.
func Decide(h subscription.Holdings, c Choice, hadTrial bool) (d Decision, err error) {
	plan, err := h.Book.ChoosePlan(c.Plan)
	if err != nil {
		return d, err
	}
	c.Plan = plan.ID
	d = Decision{Choice: c, Action: Join}
	if c.Subscription != "" {
		if d.Held = find(h, func(s subscription.Subscription) bool { return s.ID == c.Subscription }); d.Held == nil {
			return d, billing.Missing("subscription", c.Subscription)
		}
		d.Region = d.Held.Region
	}
	if d.Targets == nil {
		d.Targets = suggestTargets(h, plan, d)
	}
	existing, err := h.ChooseResources(d.Targets.Existing, "")
	if err != nil {
		return d, err
	}
	if len(existing) > 0 && d.Held == nil {
		d.Region = existing[0].Region
	}
	d.Region = cmp.Or(d.Region, FirstOpenRegion(h.Book))
	if _, err := h.Book.ChooseRegion(d.Region); err != nil {
		return d, err
	}
	d.Moving = slices.DeleteFunc(slices.Clone(existing), func(r billing.Resource) bool { return r.Plan == plan.ID })
	if plan.Prepaid == nil {
		d.Held, d.Units, d.Months, d.Trial = nil, 0, 0, false
	} else {
		d.subscribe(h, plan, existing, hadTrial)
	}
	d.Leaving = d.findLeaving(h)
	return d, nil
}

// subscribe decides what happens to the subscriptions for a prepaid plan.
func (d *Decision) subscribe(h subscription.Holdings, plan *book.Plan, existing []billing.Resource, hadTrial bool) {
	if d.Held == nil {
		d.Held = findUsable(h, d.placement(), existing)
		// A second subscription to a flat plan gives nothing, unless each covers something.
		d.CanSeparate = d.Held != nil && (d.Held.Plan != plan.ID || !plan.Prepaid.IsFlat() || plan.Covers() != "")
	}
	if d.Separate = d.Separate && d.CanSeparate; d.Separate {
		d.Held = nil
	}
	var autoTerm int
	if d.Held != nil {
		d.Following = h.Followers(*d.Held, plan.ID, h.Now)
		autoTerm = d.Held.AutoTerm(h.Book)
	}
	if d.Units == 0 || plan.Prepaid.IsFlat() {
		d.Units = d.suggestUnits(h, plan)
	}
	d.Months = cmp.Or(d.Months, autoTerm, h.Book.ShortestTerm())
	d.Action = d.chooseAction(h)
	d.ChangesTerm = autoTerm != 0 && d.Months != autoTerm && d.Action != Renew
	d.CanTry = d.Action == Buy && plan.Prepaid.Trial > 0 && !hadTrial
	d.Trial = d.Trial && d.CanTry
	if d.Action == Schedule { // Nothing happens before the term ends.
		d.Targets = &Targets{Existing: d.Targets.Existing}
		d.Moving = nil
	}
}

func (d *Decision) chooseAction(h subscription.Holdings) Action {
	s := d.Held
	switch {
	case s == nil:
		return Buy
	case s.State != subscription.Active:
		return Renew
	case s.Selection() == d.Selection():
		if s.EndsWithTrial() && d.Subscription == "" && d.IsEmpty() {
			return Renew
		}
		return Join
	}
	isDowngrade := s.IsCheaper(h.Book, d.Selection()) && !s.InTrial(h.Now)
	if d.When == TermEnd || d.When != Now && isDowngrade {
		d.When = TermEnd
		return Schedule
	}
	d.When = Now
	return Change
}

func (d Decision) placement() entitlement.Placement {
	return entitlement.Placement{Plan: d.Plan, Region: d.Region}
}

// findLeaving returns a running subscription whose resources all move to another plan without it.
func (d Decision) findLeaving(h subscription.Holdings) *subscription.Subscription {
	return find(h, func(s subscription.Subscription) bool {
		stays := func(r billing.Resource) bool { return s.Serves(r) && !slices.Contains(d.Targets.Existing, r.ID) }
		return s.State == subscription.Active && (d.Held == nil || s.ID != d.Held.ID) &&
			slices.ContainsFunc(d.Moving, s.Serves) && !slices.ContainsFunc(h.Resources, stays)
	})
}

// findUsable returns the subscription that an order should use in place of a new one: one to the same plan, else the
// one that some of its resources are on or fell back from, else one that nothing is on.
func findUsable(h subscription.Holdings, p entitlement.Placement, existing []billing.Resource) *subscription.Subscription {
	where := func(is func(subscription.Subscription) bool) *subscription.Subscription {
		return find(h, func(s subscription.Subscription) bool {
			return s.Region == p.Region && isPublic(h.Book, s.Plan) && is(s)
		})
	}
	return cmp.Or(
		where(func(s subscription.Subscription) bool { return s.Plan == p.Plan && s.State == subscription.Active }),
		where(func(s subscription.Subscription) bool {
			return slices.ContainsFunc(existing, func(r billing.Resource) bool {
				return s.Serves(r) || slices.Contains(s.Paid.FellBack, r.ID)
			})
		}),
		where(func(s subscription.Subscription) bool { return s.Plan == p.Plan }),
		where(func(s subscription.Subscription) bool { return !slices.ContainsFunc(h.Resources, s.Serves) }))
}

// find returns the matching subscription that expires last, or nil.
func find(h subscription.Holdings, matches func(subscription.Subscription) bool) (found *subscription.Subscription) {
	for _, s := range h.Subscriptions {
		if matches(s) && (found == nil || s.ExpiresAt.After(found.ExpiresAt)) {
			found = &s
		}
	}
	return found
}

func isPublic(b *book.Book, id billing.PlanID) bool {
	plan := b.Plan(id)
	return plan != nil && !plan.Private
}
