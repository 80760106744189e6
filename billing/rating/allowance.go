package rating

import (
	"slices"
	"time"

	"meterbook/billing/book"
	"meterbook/billing/calendar"
	"meterbook/billing/exact"
)

// included returns how much of a charge the plans of some resources include in a window, and the terms of that sum.
// Prices is the version of the book that prices the charge there.
func (c *closing) included(
	prices *book.Book, key lineKey, resources []Resource, w window,
) (sum exact.Number, terms []Earned) {
	for _, plan := range c.book.Plans {
		switch a := allowanceOf(prices, plan, key.charge); {
		case a == nil:
		case a.Formula != nil:
			if e := c.includedByFormula(prices, plan, a.Formula, key, resources); !e.Amount.IsZero() {
				terms = append(terms, e)
			}
		case plan.Prepaid != nil:
			terms = append(terms, c.earnedByUnits(plan, a.Amount, w)...)
		default:
			earned := earnings{plan: plan.ID, amount: a.Amount}
			for _, r := range resources {
				earned.add(1, w.covered(w.onPlan(plan, r)), w.full)
			}
			terms = append(terms, earned.terms...)
		}
	}
	return c.precision.result(totalEarned(terms)), terms
}

// allowanceOf returns what a plan includes of a charge under the version that prices it, or nil. The plan's own
// version stands in if that lacks the plan, or has a formula whose meters are no longer read.
func allowanceOf(prices *book.Book, plan *book.Plan, charge *book.Charge) *book.Allowance {
	own := plan.Allowance(charge.ID)
	then := prices.Plan(plan.ID)
	if then == nil {
		return own
	}
	a := then.Allowance(charge.ID)
	if a != nil && a.Formula != nil && (own == nil || own.Formula == nil || !sameMeters(own.Formula, a.Formula)) {
		return own
	}
	return a
}

func (c *closing) includedByFormula(
	prices *book.Book, plan *book.Plan, formula *book.Charge, key lineKey, resources []Resource,
) Earned {
	if slices.Contains(c.book.Counters, formula) {
		prices = c.book
	}
	key.charge = plan.Allowance(key.charge.ID).Formula
	e := Earned{Plan: plan.ID, Formula: formula.Quantity.Source, Readings: idleReadings(key.charge)}
	for _, r := range resources {
		readings, counted := c.counted[lineID{r.ID, key}]
		if !counted {
			continue
		}
		e.Units++
		e.Amount = e.Amount.Add(quantityOf(prices, formula, readings...))
		for i, reading := range readings {
			e.Readings[i].Value = e.Readings[i].Value.Add(reading.Value)
		}
	}
	return e
}

// earnedByUnits returns what the account's subscriptions earn of a prepaid plan's amount in a window.
func (c *closing) earnedByUnits(plan *book.Plan, amount exact.Number, w window) []Earned {
	earned := earnings{plan: plan.ID, amount: amount}
	for _, t := range c.tenures {
		if t.End.After(w.Start) {
			t.earn(&earned, w)
		}
	}
	return earned.terms
}

// onPlan returns when a resource is on a plan in the window. The time still to come counts as on its present plan.
func (w window) onPlan(plan *book.Plan, r Resource) (spans []calendar.Period) {
	known := r.History
	for len(known) > 0 && !known[len(known)-1].From.Before(w.knownUntil) {
		known = known[:len(known)-1]
	}
	for phase, span := range phasesIn(known, w.Period) {
		if phase.Plan == plan.ID {
			spans = append(spans, span)
		}
	}
	return spans
}

// covered returns how much of the window some spans cover. Time that they have in common counts once.
func (w window) covered(spans []calendar.Period) (length time.Duration) {
	for _, open := range blocks(spans, 1, w.Period) {
		if open.value.Sign() > 0 {
			length += open.span.Length()
		}
	}
	return length
}
