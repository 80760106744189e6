package subscription

import (
	"cmp"
	"slices"
	"time"

	"meterbook/billing"
	"meterbook/billing/book"
	"meterbook/billing/entitlement"
)

// Selection is some units of a plan. It is stored as JSON, so the names are fixed.
type Selection struct {
	Plan  billing.PlanID `json:"plan"`
	Units int64          `json:"units"`
}

// PaidChange is a scheduled change that a renewal has paid for. It takes effect when that renewal's term starts. It is
// stored as JSON, so the names are fixed.
type PaidChange struct {
	At time.Time `json:"at"`
	Selection
}

// Selection returns the plan and units that the subscription has now.
func (s Subscription) Selection() Selection { return Selection{s.Plan, s.Units} }

// selectionAt returns the plan and units that are paid for at a time, or at the expiry if that is earlier.
func (s Subscription) selectionAt(t time.Time) Selection {
	selection := s.Selection()
	for _, change := range s.Paid.Changes {
		if !change.At.After(t) {
			selection = change.Selection
		}
	}
	return selection
}

// LastSelection returns the plan and units of the last paid term.
func (s Subscription) LastSelection() Selection { return s.selectionAt(s.ExpiresAt) }

// NextSelection returns the plan and units that a renewal would buy.
func (s Subscription) NextSelection(b *book.Book) Selection {
	last := s.LastSelection()
	plan := cmp.Or(s.Scheduled.Plan, last.Plan)
	return Selection{plan, cmp.Or(s.Scheduled.Units, UnitsOn(b.Plan(plan), last))}
}

// UnitsOn returns the units that a selection has on a plan if none are named: its own, or 1 on moving to a flat plan.
func UnitsOn(plan *book.Plan, from Selection) int64 {
	if plan != nil && plan.ID != from.Plan && plan.Prepaid != nil && plan.Prepaid.IsFlat() {
		return 1
	}
	return from.Units
}

// ScheduleChange returns the subscription with a change for the next term that is bought. A plan or units that are left
// out stay as they are by then, so the zero Selection withdraws a change.
func (p Pricing) ScheduleChange(s Subscription, next Selection) (Subscription, error) {
	if err := checkUnits(next.Units); err != nil {
		return s, err
	}
	if s.State == Released {
		return s, billing.Refuse(releasedReason(s))
	}
	s.Scheduled = next
	s.dropNeedlessSchedule(p.Book)
	return s, billing.Refuse(p.checkScheduled(s)...)
}

// ChangeTo returns the change to schedule for a selection. It leaves out what stays, so that this follows any later
// upgrade.
func (s Subscription) ChangeTo(next Selection) Selection {
	last := s.LastSelection()
	if next.Plan == last.Plan {
		next.Plan = ""
	}
	if next.Units == last.Units {
		next.Units = 0
	}
	return next
}

func (s *Subscription) dropNeedlessSchedule(b *book.Book) {
	if s.NextSelection(b) == s.LastSelection() {
		s.Scheduled = Selection{}
	}
}

// checkScheduled returns the reasons, if any, why a subscription's scheduled change cannot be bought.
func (p Pricing) checkScheduled(s Subscription) []billing.Reason {
	last, next := s.LastSelection(), s.NextSelection(p.Book)
	plan := p.Book.Plan(next.Plan)
	switch {
	case next == last:
		return nil
	case plan == nil: // Only a later version has it.
		return entitlement.Closed(&book.Plan{ID: next.Plan, Closed: true}, nil)
	}
	return checkChangeTo(plan, next.Units, last)
}

// withScheduledPaid returns the subscription as if a renewal had paid for its scheduled change.
func (s Subscription) withScheduledPaid(b *book.Book) Subscription {
	if next := s.NextSelection(b); next != s.LastSelection() {
		s.Paid.Changes = append(slices.Clip(s.Paid.Changes), PaidChange{At: s.ExpiresAt, Selection: next})
	}
	s.Scheduled = Selection{}
	return s
}

// NextChangeAt returns when a paid change next takes effect, or the zero time.
func (s Subscription) NextChangeAt() time.Time {
	if len(s.Paid.Changes) == 0 {
		return time.Time{}
	}
	return s.Paid.Changes[0].At
}

// TakeNextChange returns the subscription with the plan and units of its first paid change. It must have one.
func (s Subscription) TakeNextChange() Subscription {
	s.Plan, s.Units = s.Paid.Changes[0].Plan, s.Paid.Changes[0].Units
	s.Paid.Changes = s.Paid.Changes[1:]
	return s
}

// Placements returns the subscription's plan and region, and those that it is going to have.
func (s Subscription) Placements() []entitlement.Placement {
	all := []entitlement.Placement{s.Placement()}
	for _, change := range append(slices.Clip(s.Paid.Changes), PaidChange{Selection: s.Scheduled}) {
		if p := (entitlement.Placement{Plan: change.Plan, Region: s.Region}); p.Plan != "" && !slices.Contains(all, p) {
			all = append(all, p)
		}
	}
	return all
}
