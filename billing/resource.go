package billing

import (
	"cmp"
	"slices"
	"strings"
	"time"
)

// ResourceState says whether a resource is served and billed.
type ResourceState string

// The states of a resource. Released is final.
const (
	Active    ResourceState = "active"
	Suspended ResourceState = "suspended"
	Released  ResourceState = "released"
)

// Phase is a resource's plan and state from one instant until the next phase.
type Phase struct {
	From  time.Time     `json:"from"`
	Plan  PlanID        `json:"plan"`
	State ResourceState `json:"state"`
}

// History is a resource's phases, oldest first. It is never empty.
type History []Phase

// PlanAt returns the plan at t; before the resource started, its first plan.
func (h History) PlanAt(t time.Time) PlanID {
	for i := len(h) - 1; i > 0; i-- {
		if !h[i].From.After(t) {
			return h[i].Plan
		}
	}
	return h[0].Plan
}

// After returns the history with some earlier phases before it. Where the two meet on one plan, they make one phase.
func (h History) After(earlier ...Phase) History {
	if last := len(earlier) - 1; last >= 0 && earlier[last].Plan == h[0].Plan && earlier[last].State == h[0].State {
		h = h[1:]
	}
	return slices.Concat(History(earlier), h)
}

// StoppedAt returns the history as if the resource had been suspended at t for good,
// so that its levels and its time count only until then.
func (h History) StoppedAt(t time.Time) History {
	stopped := slices.Clone(h)
	for i := range stopped {
		if stopped[i].State == Active && !stopped[i].From.Before(t) {
			stopped[i].State = Suspended
		}
	}
	i := slices.IndexFunc(stopped, func(p Phase) bool { return !p.From.Before(t) })
	if i < 0 {
		i = len(stopped)
	}
	if i > 0 && stopped[i-1].State == Active {
		stopped = slices.Insert(stopped, i, Phase{From: t, Plan: stopped[i-1].Plan, State: Suspended})
	}
	return stopped
}

// Resource is the current state of something that is billed, such as a project or a workspace.
type Resource struct {
	ID         ResourceID
	Account    AccountID
	Product    ProductID
	Plan       PlanID
	Region     RegionID
	Attributes Data
	CreatedAt  time.Time
	ReleasedAt time.Time
	Holds      Holds
	Blocks     Blocks    // In a list, those that were last announced, which can be a few seconds old.
	Release    Deadline  // When it will be released, if it stays suspended.
	KeepUntil  time.Time // An admin has postponed any release until then.
	Name       string    // A label within its account. It may be empty.
	// RetiredID is set once its id has been given to another resource, and then names this one.
	RetiredID ResourceID
}

// Label is what a page calls the resource: its name, or else its id.
func (r Resource) Label() string { return cmp.Or(r.Name, string(r.ID)) }

// Holds records since when a resource is suspended for each cause. A zero time is no hold, and each hold is cleared
// on its own.
type Holds struct {
	Debt   time.Time
	Expiry time.Time
	Admin  time.Time
}

// Cause is a reason for a suspension or a release.
type Cause string

// The causes.
const (
	ByDebt     Cause = "overdue"
	ByExpiry   Cause = "expired"
	ByAdmin    Cause = "admin"
	ByCustomer Cause = "request"
)

// Causes lists the causes of the holds that are set.
func (h Holds) Causes() []Cause {
	var causes []Cause
	if !h.Debt.IsZero() {
		causes = append(causes, ByDebt)
	}
	if !h.Expiry.IsZero() {
		causes = append(causes, ByExpiry)
	}
	if !h.Admin.IsZero() {
		causes = append(causes, ByAdmin)
	}
	return causes
}

// State returns whether the resource is active, suspended by a hold, or released.
func (r Resource) State() ResourceState {
	switch {
	case !r.ReleasedAt.IsZero():
		return Released
	case len(r.Holds.Causes()) > 0:
		return Suspended
	}
	return Active
}

// Deadline is a scheduled release, and the last warning that must precede it.
type Deadline struct {
	At      time.Time // Zero if no release is scheduled.
	Warning NoticeID  // Zero until the warning has been issued.
}

// Owners has the account that a usage file names for each resource.
type Owners map[ResourceID]AccountID

// Set records what a row says, which may be nothing. It refuses an account that an earlier row contradicts.
func (o Owners) Set(id ResourceID, account AccountID) error {
	switch known := o[id]; {
	case account == "" || account == known:
		return nil
	case known != "":
		return Invalidf("account", "is %.60q, but an earlier row has this resource in %.60q", account, known)
	}
	if err := CheckName("account", account); err != nil {
		return err
	}
	o[ResourceID(strings.Clone(string(id)))] = AccountID(strings.Clone(string(account))) // Not to keep the whole row.
	return nil
}
