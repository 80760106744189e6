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

// Coverage is the usage that a subscription kept off the bills, beside what the subscription cost.
type Coverage struct {
	Extent
	Rival   *book.Plan      // The pay-as-you-go plan that it is compared with; nil if there is none.
	Periods []CoveredPeriod // Newest first.
	Shared  bool            // Paid includes other subscriptions that served the same resources.
	Paid    exact.Number    // What the orders cost for the span, before tax.
}

// CoveredPeriod lists, by charge, what one period's bill would have added on the pay-as-you-go plan.
type CoveredPeriod struct {
	Period calendar.Period
	Lines  []rating.Line
}

// NewCoverage starts a subscription's coverage, and returns the two scenarios to rate: what happened, and the same
// usage on the pay-as-you-go plan.
func NewCoverage(b *book.Book, sub subscription.Subscription, resources []rating.Resource) (Coverage, []Scenario) {
	var c Coverage
	c.Rival = rival(b)
	without := Scenario{}
	for _, r := range resources {
		if c.Rival != nil && r.Region == sub.Region {
			without[r.ID] = replacePlan(r.History, sub.Plan, c.Rival.ID)
		}
	}
	return c, []Scenario{nil, without}
}

// rival returns the public pay-as-you-go plan to compare with: the default or else the first, and one with a quota
// only if all have one.
func rival(b *book.Book) *book.Plan {
	defaultPlan, _ := b.ChoosePlan("") // There is always a default.
	var limited *book.Plan
	for _, plan := range append([]*book.Plan{defaultPlan}, b.Plans...) {
		switch {
		case plan.Prepaid != nil || plan.Private:
		case len(plan.Quotas) == 0:
			return plan
		case limited == nil:
			limited = plan
		}
	}
	return limited
}

// CoverageTenures returns the subscriptions of the two scenarios from NewCoverage, given the account's orders of the
// product, and those that cover the same resources. Both keep the billing months that the account really had.
func CoverageTenures(b *book.Book, sub subscription.Subscription, all, covering []subscription.Order) [][]rating.Tenure {
	isCovering := map[billing.SubscriptionID]bool{}
	for _, o := range covering {
		isCovering[o.Subscription] = true
	}
	without := slices.Clone(all)
	for i, o := range without {
		if isCovering[o.Subscription] && o.Plan == sub.Plan {
			without[i].Plan = ""
		}
	}
	return [][]rating.Tenure{subscription.Tenures(all, b.Zone), subscription.Tenures(without, b.Zone)}
}

// Add records a period that was rated under the scenarios from NewCoverage. Periods come newest first, or from Months
// oldest first. If the usage passes a quota of the rival, there is none.
func (c *Coverage) Add(r Rated) {
	c.extend(r.Period)
	passes := func(q rating.Gauge) bool { return c.Rival != nil && q.Plan == c.Rival.ID && q.IsPassed() }
	if slices.ContainsFunc(r.Statements[1].Gauges, passes) {
		c.Rival = nil
	}
	var lines []rating.Line
	for _, line := range rating.Difference(r.Statements[0], r.Statements[1]) {
		if i := slices.IndexFunc(lines, func(l rating.Line) bool { return l.Charge == line.Charge }); i >= 0 {
			lines[i].Quantity = lines[i].Quantity.Add(line.Quantity)
			lines[i].Amount += line.Amount
		} else {
			lines = append(lines, rating.Line{Charge: line.Charge, Quantity: line.Quantity, Amount: line.Amount})
		}
	}
	at := len(c.Periods)
	if r.Period.End.Equal(c.Span.End) {
		at = 0
	}
	c.Periods = slices.Insert(c.Periods, at, CoveredPeriod{Period: r.Period, Lines: lines})
}

// Pay adds an order to Paid. It spreads the amount before tax over the time that the order paid for, and counts the
// part that falls in the span.
func (c *Coverage) Pay(of billing.SubscriptionID, o subscription.Order) {
	overlap := o.Covers.Overlap(c.Span).Length()
	if overlap <= 0 {
		return
	}
	net := (o.Amount - o.Tax).Number()
	if w := o.Working; w.Imported { // It was paid for elsewhere, and is not free.
		price := subscription.TermPrice{UnitPrice: w.UnitPrice, Discount: w.Terms.Discount}
		net = price.Monthly(o.Units).Mul(exact.Int(int64(w.Months)))
	}
	c.Paid = c.Paid.Add(net.Mul(exact.Ratio(int64(overlap), int64(o.Covers.Length()))))
	c.Shared = c.Shared || o.Subscription != of
}

// Sum returns the covered quantity and its pay-as-you-go cost in the periods that start in a span. An empty charge
// stands for all charges.
func (c Coverage) Sum(charge billing.ChargeID, span calendar.Period) (quantity, cost exact.Number) {
	for _, p := range c.Periods {
		for _, line := range p.Lines {
			if span.Contains(p.Period.Start) && (charge == "" || line.Charge == charge) {
				quantity = quantity.Add(line.Quantity)
				cost = cost.Add(line.Amount.Number())
			}
		}
	}
	return quantity, cost
}
