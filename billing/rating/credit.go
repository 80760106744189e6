package rating

import (
	"maps"
	"slices"

	"meterbook/billing"
	"meterbook/billing/book"
	"meterbook/billing/calendar"
	"meterbook/billing/exact"
	"meterbook/billing/money"
)

// MonthlyCredit is the amount that a plan takes off some charges in one billing month.
type MonthlyCredit struct {
	Amount  money.Amount
	Charges []*book.Charge
}

// TakeCredit returns how much some credits take off what each charge has cost in a month, and what the charges that
// they pay for come to. A credit for fewer charges goes first, or a wider one could leave it nothing to pay for.
func TakeCredit(credits []MonthlyCredit, costs map[billing.ChargeID]money.Amount) (taken, covered money.Amount) {
	left := map[billing.ChargeID]money.Amount{}
	narrowerFirst := func(a, b MonthlyCredit) int { return len(a.Charges) - len(b.Charges) }
	for _, credit := range slices.SortedStableFunc(slices.Values(credits), narrowerFirst) {
		for _, c := range credit.Charges {
			if _, seen := left[c.ID]; !seen {
				left[c.ID] = costs[c.ID]
				covered += costs[c.ID]
			}
			part := min(credit.Amount, left[c.ID])
			credit.Amount -= part
			left[c.ID] -= part
			taken += part
		}
	}
	return taken, covered
}

// creditLine returns the line that takes the plans' credit off a month's part of the period. It is positive if the
// credit has shrunk below what earlier periods took off, and has no Working if there is nothing to take.
func (c *closing) creditLine(m *monthPart) (Line, error) {
	var before Totals
	if m.month.Start.Equal(c.opening.Month) {
		before = c.opening
		c.read.Covered = before.Covered
		c.read.Credited = before.Credited
	}
	costs := maps.Clone(c.costs[m])
	if costs == nil {
		costs = map[billing.ChargeID]money.Amount{}
	}
	for charge, amount := range before.Covered {
		var err error
		if costs[charge], err = money.Sum(costs[charge], amount); err != nil {
			return Line{}, err
		}
	}
	credits, earned, err := c.credits(m.month)
	if err != nil {
		return Line{}, err
	}
	running := c.running(m, c.book)
	taken, covered := TakeCredit(credits, costs)
	_, own := TakeCredit(credits, c.costs[m])
	// A credit that has grown pays for what is still to come, and refunds nothing.
	running.Amount = min(taken, before.Credited+own)
	running.Quantity = covered.Number()
	running.Billed = before.Credited
	c.gaugeCredit(m, credits, running.Amount)
	if m == c.lastMonth() {
		c.totals.Covered = costs
		c.totals.Credited = running.Amount
	}
	if running.Amount == before.Credited {
		return Line{}, nil
	}
	w := &Working{Running: running, Earned: earned, Exact: (before.Credited - running.Amount).Number()}
	for _, credit := range credits {
		w.Allowance = w.Allowance.Add(credit.Amount.Number())
	}
	return Line{Charge: book.CreditLine, Amount: before.Credited - running.Amount, Working: w}, nil
}

// credits returns each plan's credit, prorated over a month. A plan's is that of the month's first version to have it.
func (c *closing) credits(month window) (credits []MonthlyCredit, earned []Earned, err error) {
	for version, plan := range firstPlans(c.book.Since(month.Start)) {
		if plan.Credit == nil {
			continue
		}
		terms := c.creditEarned(plan, month)
		amount, err := version.Rounding.Round(totalEarned(terms))
		if err != nil {
			return nil, nil, err
		}
		if amount > 0 {
			credits = append(credits, MonthlyCredit{amount, plan.Credit.Charges})
			earned = append(earned, terms...)
		}
	}
	return credits, earned, nil
}

// creditEarned returns what the account earns of a plan's credit in a month.
func (c *closing) creditEarned(plan *book.Plan, month window) []Earned {
	if plan.Prepaid != nil {
		return c.earnedByUnits(plan, plan.Credit.Amount, month)
	}
	var spans []calendar.Period
	for _, r := range c.resources {
		spans = append(spans, month.onPlan(plan, r)...)
	}
	earned := earnings{plan: plan.ID, amount: plan.Credit.Amount}
	earned.add(1, month.covered(spans), month.full)
	return earned.terms
}

// hasCredit reports whether a plan has a credit in any of the period's billing months.
func (s *Sheet) hasCredit() bool {
	return len(s.months) > 0 && slices.ContainsFunc(s.book.Since(s.months[0].month.Start), func(b *book.Book) bool {
		return slices.ContainsFunc(b.Plans, func(p *book.Plan) bool { return p.Credit != nil })
	})
}

// addCost counts a line toward the credit of its billing month. A line that spans two months is divided as its usage is.
func (c *closing) addCost(g *group, line Line) {
	weights := make([]exact.Number, len(c.months))
	for i := range c.months {
		if m := c.months[i]; g.month == m || len(c.months) == 1 {
			weights[i] = one
		} else if g.month == nil {
			for _, p := range g.parts {
				weights[i] = weights[i].Add(p.weightIn(i, m.span))
			}
		}
	}
	if !slices.ContainsFunc(weights, func(w exact.Number) bool { return w.Sign() > 0 }) {
		weights[len(weights)-1] = one
	}
	left := line.Amount
	for i, m := range c.months {
		var later exact.Number
		for _, weight := range weights[i+1:] {
			later = later.Add(weight)
		}
		amount := left
		if later.Sign() > 0 { // A share keeps the book's places, as the credit's line must. It cannot be out of range.
			amount, _ = c.book.Rounding.Round(left.Number().Share(weights[i], weights[i].Add(later)))
		}
		left -= amount
		if amount != 0 {
			if c.costs[m] == nil {
				c.costs[m] = map[billing.ChargeID]money.Amount{}
			}
			c.costs[m][line.Charge] += amount
		}
	}
}
