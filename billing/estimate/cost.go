package estimate

import (
	"slices"

	"meterbook/billing"
	"meterbook/billing/book"
	"meterbook/billing/exact"
	"meterbook/billing/money"
)

// Cost is what the usage comes to on one plan.
type Cost struct {
	Plan       *book.Plan
	Lines      []Line       // Those that every period's bill has alike.
	Bill       money.Amount // The sum of each line's amount × Times.
	Months     []Month      // What is counted over a billing month instead.
	Prepaid    *Prepaid     // Nil for pay-as-you-go.
	Total      money.Amount // Every period's bill, and the prepaid cost of that time.
	Headline   money.Amount // Total, rounded half-even to the currency's own places.
	Exceeded   []billing.Reason
	NeedsQuote bool // Some line needs a quote.
	Cheapest   bool // It is the first cheapest of the plans whose limits allow the usage.
}

func compare(b *book.Book, u usage) ([]Cost, error) {
	costs := make([]Cost, len(b.Plans))
	for i, plan := range b.Plans {
		var err error
		if costs[i], err = costOn(b, plan, u); err != nil {
			return nil, err
		}
	}
	if best := cheapest(costs, func(*book.Plan) bool { return true }); best != nil {
		best.Cheapest = true
	}
	breakEven(costs)
	return costs, nil
}

func costOn(b *book.Book, plan *book.Plan, u usage) (c Cost, err error) {
	c.Plan = plan
	p := pricer{usage: u, book: b, plan: plan}
	if plan.Prepaid != nil {
		if c.Prepaid, err = prepay(b, plan, u); err != nil {
			return c, err
		}
		p.bought = c.Prepaid.Units
	}
	c.Exceeded = p.exceeded()
	if c.Lines, err = p.lines(false, 1); err != nil {
		return c, err
	}
	if c.Months, err = p.months(c.Lines); err != nil {
		return c, err
	}
	err = c.addUp(b, u)
	return c, err
}

func (c *Cost) addUp(b *book.Book, u usage) (err error) {
	needsQuote := func(l Line) bool { return l.NeedsQuote }
	c.NeedsQuote = slices.ContainsFunc(c.Lines, needsQuote)
	bill := totalOf(c.Lines)
	total := bill.Mul(exact.Int(u.periods))
	for _, m := range c.Months {
		total = total.Add(m.Amount.Number().Mul(exact.Int(m.Times)))
		c.NeedsQuote = c.NeedsQuote || slices.ContainsFunc(m.Lines, needsQuote)
	}
	if c.Prepaid != nil {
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

func cheapest(costs []Cost, among func(*book.Plan) bool) *Cost {
	var best *Cost
	for i, c := range costs {
		if among(c.Plan) && len(c.Exceeded) == 0 && (best == nil || c.Total < best.Total) {
			best = &costs[i]
		}
	}
	return best
}
