package rating

import (
	"slices"
	"time"

	"meterbook/billing/book"
	"meterbook/billing/calendar"
	"meterbook/billing/exact"
)

// included returns how much of a charge the plans of some resources include in a window. Prices is the version of
// the book that prices the charge there.
func (c *closing) included(prices *book.Book, key lineKey, resources []Resource, w window) (sum exact.Number) {
	for _, plan := range c.book.Plans {
		switch a := allowanceOf(prices, plan, key.charge); {
		case a == nil:
		case a.Formula != nil:
			sum = sum.Add(c.includedByFormula(prices, plan, a.Formula, key, resources))
		case plan.Prepaid != nil:
			sum = sum.Add(a.Amount.Mul(c.unitMonths(plan, w)))
		default:
			var total exact.Number
			for _, r := range resources {
				total = total.Add(w.share(w.onPlan(plan, r)))
			}
			sum = sum.Add(a.Amount.Mul(total))
		}
	}
	return c.precision.result(sum)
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
) (sum exact.Number) {
	if slices.Contains(c.book.Counters, formula) {
		prices = c.book
	}
	key.charge = plan.Allowance(key.charge.ID).Formula
	for _, r := range resources {
		if readings, counted := c.counted[lineID{r.ID, key}]; counted {
			sum = sum.Add(quantityOf(prices, formula, readings...))
		}
	}
	return sum
}

// unitMonths returns how many times a prepaid plan's allowance the account's subscriptions earn in a window.
func (c *closing) unitMonths(plan *book.Plan, w window) (sum exact.Number) {
	for _, t := range c.tenures {
		if t.End.After(w.Start) {
			sum = sum.Add(t.unitMonths(plan.ID, w))
		}
	}
	return sum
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

// share returns the part of a whole allowance that some spans earn. Time that they have in common counts once.
func (w window) share(spans []calendar.Period) exact.Number {
	var length time.Duration
	for _, open := range blocks(spans, 1, w.Period) {
		if open.value.Sign() > 0 {
			length += open.span.Length()
		}
	}
	return exact.Ratio(int64(length), int64(w.full))
}
