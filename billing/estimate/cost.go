package estimate

import (
	"errors"
	"slices"

	"meterbook/billing"
	"meterbook/billing/book"
	"meterbook/billing/exact"
	"meterbook/billing/money"
	"meterbook/billing/rating"
)

// Cost is what the usage comes to on one plan.
type Cost struct {
	Plan       *book.Plan
	Lines      []Line
	Bill       money.Amount // One period's bill: the sum of each line's amount × Times.
	Prepaid    *Prepaid     // Nil for pay-as-you-go.
	Total      money.Amount // Every period's bill, and the prepaid cost of that time.
	Headline   money.Amount // Total, rounded half-even to the currency's own places.
	Exceeded   []billing.Reason
	NeedsQuote bool // Some line needs a quote.
	Cheapest   bool // It is the first cheapest of the plans whose limits allow the usage.
}

// Line is a line of one period's bill.
type Line struct {
	rating.Line
	Times      int64 // The number of resources, or 1 for an account-wide line.
	NeedsQuote bool  // Its quantity is over the charge's quote_above.
}

func compare(b *book.Book, u usage) ([]Cost, error) {
	// Plans share charges, and a charge costs the same on each.
	lines := map[*book.Charge]Line{}
	costs := make([]Cost, len(b.Plans))
	for i, plan := range b.Plans {
		costs[i] = Cost{Plan: plan, Exceeded: exceeded(b, plan, u)}
		for _, c := range b.Charges {
			if !plan.Has(c) || u.resources == 0 {
				continue
			}
			line, priced := lines[c]
			if !priced {
				var err error
				if line, err = lineOf(b, c, u); err != nil {
					return nil, err
				}
			}
			lines[c] = line
			if line.Working != nil {
				costs[i].Lines = append(costs[i].Lines, line)
			}
		}
		if err := costs[i].addUp(b, u); err != nil {
			return nil, err
		}
	}
	if best := cheapest(costs, func(*book.Plan) bool { return true }); best != nil {
		best.Cheapest = true
	}
	breakEven(b, costs, u)
	return costs, nil
}

func lineOf(b *book.Book, c *book.Charge, u usage) (Line, error) {
	rated, err := rating.Price(b, c.For(c.By.Highest()), u.region, u.readingsFor(c))
	idle := !slices.ContainsFunc(c.Meters, func(m *book.Meter) bool {
		return m.Event != nil && !u.readings[m.Index].IsZero()
	})
	if idle && errors.Is(err, exact.ErrDivisionByZero) {
		return Line{}, nil // A bill has no line for a ratio of meters without events.
	}
	line := Line{Line: rated, Times: u.resources, NeedsQuote: c.NeedsQuote(rated.Quantity)}
	if c.AccountWide {
		line.Times = 1
	}
	return line, err
}

func (c *Cost) addUp(b *book.Book, u usage) (err error) {
	var bill exact.Number
	for _, line := range c.Lines {
		bill = bill.Add(line.Amount.Number().Mul(exact.Int(line.Times)))
		c.NeedsQuote = c.NeedsQuote || line.NeedsQuote
	}
	total := bill.Mul(exact.Int(u.periods))
	if c.Plan.Prepaid != nil {
		if c.Prepaid, err = prepay(b, c.Plan, u); err != nil {
			return err
		}
		total = total.Add(c.Prepaid.Cost.Number())
	}
	// Both are sums of rounded amounts, so rounding them only checks their range.
	if c.Bill, err = b.Rounding.Round(bill); err != nil {
		return err
	}
	if c.Total, err = b.Rounding.Round(total); err != nil {
		return err
	}
	c.Headline, err = money.Rounding{Places: b.Currency.Places(), Mode: exact.HalfEven}.Round(total)
	return err
}

func exceeded(b *book.Book, plan *book.Plan, u usage) []billing.Reason {
	reasons := b.Exceeded(plan, u.attributes)
	if limit := plan.MaxResources; limit != nil && u.resources > *limit {
		reason := billing.Because(billing.MaxResources,
			"an account can have %d on the plan %s, not %d", *limit, plan.ID, u.resources)
		reasons = append(reasons,
			reason.About(string(plan.ID), exact.Int(u.resources).String(), exact.Int(*limit).String()))
	}
	if plan.Closed {
		reasons = append(reasons,
			billing.Because(billing.PlanClosed, "the plan %s is closed", plan.ID).About(string(plan.ID), "", ""))
	}
	return reasons
}

func cheapest(costs []Cost, among func(*book.Plan) bool) *Cost {
	var best *Cost
	for i, c := range costs {
		if among(c.Plan) && len(c.Exceeded) == 0 && (best == nil || c.Total < best.Total) {
			best = &costs[i]
		}
	}
	return best
}
