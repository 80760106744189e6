package advice

import (
	"slices"

	"meterbook/billing"
	"meterbook/billing/book"
	"meterbook/billing/calendar"
	"meterbook/billing/exact"
	"meterbook/billing/rating"
	"meterbook/billing/subscription"
)

// Cover is the usage that a subscription took off the bills.
type Cover struct {
	Extent
	Rival   *book.Plan // The pay-as-you-go plan that it is compared with; nil if there is none.
	Periods []Covered  // Newest first.
	Shared  bool       // Other subscriptions served the same resources, and are in Paid.
	Paid    exact.Number
}

// Covered is what one period's bill would have had more, paying as you go.
type Covered struct {
	Period calendar.Period
	Lines  []rating.Line
}

// NewCover returns the scenarios to rate: what happened, and the same without the plan.
func NewCover(b *book.Book, sub subscription.Subscription, resources []rating.Resource) (Cover, []Scenario) {
	var c Cover
	usual, _ := b.ChoosePlan("") // There is always a default.
	for _, plan := range append([]*book.Plan{usual}, b.Plans...) {
		if c.Rival == nil && plan.Prepaid == nil {
			c.Rival = plan
		}
	}
	without := Scenario{}
	for _, r := range resources {
		if c.Rival != nil && r.Region == sub.Region {
			without[r.ID] = replanned(r.History, sub.Plan, c.Rival.ID)
		}
	}
	return c, []Scenario{nil, without}
}

// Add takes the periods newest first.
func (c *Cover) Add(r Rated) {
	c.reach(r.Period)
	var lines []rating.Line
	for _, line := range rating.Difference(r.Statements[0], r.Statements[1]) {
		if i := slices.IndexFunc(lines, func(l rating.Line) bool { return l.Charge == line.Charge }); i >= 0 {
			lines[i].Quantity, lines[i].Amount = lines[i].Quantity.Add(line.Quantity), lines[i].Amount+line.Amount
		} else {
			lines = append(lines, rating.Line{Charge: line.Charge, Quantity: line.Quantity, Amount: line.Amount})
		}
	}
	c.Periods = append(c.Periods, Covered{Period: r.Period, Lines: lines})
}

// Pay spreads an order, before tax, over the time that it paid for, and takes the part that falls in the span.
func (c *Cover) Pay(of billing.SubscriptionID, o subscription.Order) {
	overlap := o.Covers.Overlap(c.Span).Length()
	if overlap <= 0 {
		return
	}
	c.Paid = c.Paid.Add((o.Amount - o.Tax).Number().Mul(exact.Ratio(int64(overlap), int64(o.Covers.Length()))))
	c.Shared = c.Shared || o.Subscription != of
}

// Sum adds up one charge, or all of them for "", over the periods that start in a span.
func (c Cover) Sum(charge billing.ChargeID, span calendar.Period) (quantity, cost exact.Number) {
	for _, p := range c.Periods {
		for _, line := range p.Lines {
			if span.Contains(p.Period.Start) && (charge == "" || line.Charge == charge) {
				quantity, cost = quantity.Add(line.Quantity), cost.Add(line.Amount.Number())
			}
		}
	}
	return quantity, cost
}
