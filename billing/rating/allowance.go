package rating

import (
	"iter"
	"slices"
	"time"

	"meterbook/billing"
	"meterbook/billing/book"
	"meterbook/billing/calendar"
	"meterbook/billing/exact"
)

// included returns how much of a charge the plans of some resources include in a window, and the terms of that sum.
// Prices is the version of the book that prices the charge there.
func (c *closing) included(
	prices *book.Book, key lineKey, resources []Resource, w window,
) (sum exact.Number, terms []Earned) {
	if !c.book.UsesBillingMonths() {
		return sum, nil
	}
	versions := c.book.Since(w.Start)
	versions = versions[slices.Index(versions, prices):]
	for version, plan := range firstPlans(versions) {
		a := plan.Allowance(key.charge.ID)
		counted := key
		if a != nil && a.Formula != nil {
			// Only the latest formula's meters are read, so it stands in if they are others.
			latest, own := latestAllowance(versions, plan.ID, key.charge.ID)
			counted.charge = own.Formula
			if own.Formula == nil || !sameMeters(own.Formula, a.Formula) {
				version, a = latest, own
			}
		}
		switch {
		case a == nil:
		case a.Formula != nil:
			if e := c.includedByFormula(version, plan, a.Formula, counted, resources); !e.Amount.IsZero() {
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

// firstPlans returns each plan of some versions as the first to have it does, with that version. A plan that has been
// removed is among them, since the time that was spent on it has earned its allowances.
func firstPlans(versions []*book.Book) iter.Seq2[*book.Book, *book.Plan] {
	return func(yield func(*book.Book, *book.Plan) bool) {
		for i, version := range versions {
			for _, plan := range version.Plans {
				seen := slices.ContainsFunc(versions[:i], func(b *book.Book) bool { return b.Plan(plan.ID) != nil })
				if !seen && !yield(version, plan) {
					return
				}
			}
		}
	}
}

// latestAllowance returns the last of some versions in which a plan includes some of a charge, and what it includes.
func latestAllowance(
	versions []*book.Book, plan billing.PlanID, charge billing.ChargeID,
) (*book.Book, *book.Allowance) {
	for _, version := range slices.Backward(versions) {
		if p := version.Plan(plan); p != nil && p.Allowance(charge) != nil {
			return version, p.Allowance(charge)
		}
	}
	return nil, nil
}

// includedByFormula evaluates a version's formula on what the counter of a key has read for each resource.
func (c *closing) includedByFormula(
	prices *book.Book, plan *book.Plan, formula *book.Charge, key lineKey, resources []Resource,
) Earned {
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
