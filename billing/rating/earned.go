package rating

import (
	"slices"
	"time"

	"meterbook/billing"
	"meterbook/billing/exact"
)

// Earned is one term of an allowance or a credit: a plan's Amount × Units × Hours ÷ FullHours.
// Bills store it as JSON, so the names of its fields are fixed.
type Earned struct {
	Plan      billing.PlanID `json:"plan"`
	Amount    exact.Number   `json:"amount"`
	Units     int64          `json:"units"` // A subscription's units, or a number of resources.
	Hours     exact.Number   `json:"hours,omitzero"`
	FullHours exact.Number   `json:"full_hours,omitzero"` // The length of the month or period.
	// Formula is set if the plan includes a formula over each resource's meters. Amount is then the sum of its
	// results, and Readings the sums of those meters.
	Formula  string    `json:"formula,omitempty"`
	Readings []Reading `json:"readings,omitempty"`
}

// Total is the quantity or credit that was earned.
func (e Earned) Total() exact.Number {
	if e.Formula != "" {
		return e.Amount
	}
	return e.Amount.Mul(exact.Int(e.Units)).Share(e.Hours, e.FullHours)
}

// IsProrated reports whether the time on the plan differs from the full month or period.
func (e Earned) IsProrated() bool { return !e.Hours.Equal(e.FullHours) }

// earnings collects what one plan's amount earns. It joins like terms, so that many resources make few.
type earnings struct {
	plan   billing.PlanID
	amount exact.Number
	terms  []Earned
}

func (all *earnings) add(units int64, held, full time.Duration) {
	if held <= 0 || units == 0 {
		return
	}
	next := Earned{Plan: all.plan, Amount: all.amount, Units: units, Hours: inHours(held), FullHours: inHours(full)}
	sameTime := func(e Earned) bool { return e.FullHours.Equal(next.FullHours) && e.Hours.Equal(next.Hours) }
	sameUnits := func(e Earned) bool { return e.FullHours.Equal(next.FullHours) && e.Units == units && e.IsProrated() }
	if i := slices.IndexFunc(all.terms, sameTime); i >= 0 && !next.IsProrated() {
		all.terms[i].Units += units
	} else if i := slices.IndexFunc(all.terms, sameUnits); i >= 0 && next.IsProrated() {
		all.terms[i].Hours = all.terms[i].Hours.Add(next.Hours)
	} else {
		all.terms = append(all.terms, next)
	}
}

func inHours(d time.Duration) exact.Number { return exact.Ratio(int64(d), int64(time.Hour)) }

func totalEarned(terms []Earned) (sum exact.Number) {
	for _, e := range terms {
		sum = sum.Add(e.Total())
	}
	return sum
}
