package estimate

import (
	"meterbook/billing/book"
	"meterbook/billing/exact"
	"meterbook/billing/money"
)

// Prepaid is the subscription that a prepaid plan needs.
type Prepaid struct {
	Units     int64        // The units that were entered, or more if the plan's minimum or what it covers needs them.
	Term      int          // The months that are bought at a time.
	Months    exact.Number // How many months the estimate pays for.
	UnitPrice exact.Number // For a month of that term.
	Monthly   money.Amount // What buying them for a month costs.
	Cost      money.Amount // The part of that which falls in the estimate's periods.
	// BreakEven is the number of units, often a fraction, at which the plan costs
	// the same as the cheapest pay-as-you-go plan that allows the usage. It is nil
	// if there is no such plan, or no such number above zero, or the units are not
	// the customer's to choose, or they change what is included.
	BreakEven *exact.Number
}

// months returns how long a subscription is paid for. Where a month that has begun has its whole allowance, it also
// has its whole price.
func (u usage) months(b *book.Book) exact.Number {
	months := exact.Ratio(u.periods, b.Cycle.InMonth())
	if b.CountsByMonth() {
		return months.Ceil()
	}
	return months
}

// unitsOf returns how many units of a plan the usage needs. That may be more than the plan offers.
func (u usage) unitsOf(b *book.Book, plan *book.Plan) (int64, error) {
	taken, fits := b.UnitsTaken(plan, u.attributes).Mul(exact.Int(u.resources)).Ceil().Int64()
	switch {
	case !fits:
		return 0, money.ErrRange
	case plan.Prepaid.IsFlat():
		return max(taken, 1), nil
	}
	return max(taken, u.units, plan.Prepaid.Minimum), nil
}

// bestTerm returns the term with the lowest monthly price among those that the estimate's time fills, or else the
// shortest.
func (u usage) bestTerm(b *book.Book, plan *book.Plan) int {
	best := b.ShortestTerm()
	for _, months := range b.Renewal.Months {
		isCheaper := b.MonthlyPriceOn(plan, u.region.ID, months).Cmp(b.MonthlyPriceOn(plan, u.region.ID, best)) < 0
		if isCheaper && exact.Int(int64(months)).Cmp(u.months(b)) <= 0 {
			best = months
		}
	}
	return best
}

func prepay(b *book.Book, plan *book.Plan, u usage) (p *Prepaid, err error) {
	p = &Prepaid{Term: u.bestTerm(b, plan), Months: u.months(b)}
	p.UnitPrice = b.MonthlyPriceOn(plan, u.region.ID, p.Term)
	if p.Units, err = u.unitsOf(b, plan); err != nil {
		return nil, err
	}
	monthly := p.UnitPrice.Mul(exact.Int(p.Units))
	asOrders := b.Rounding.With(exact.Up)
	if p.Monthly, err = asOrders.Round(monthly); err != nil {
		return nil, err
	}
	p.Cost, err = asOrders.Round(monthly.Mul(p.Months))
	return p, err
}

func breakEven(costs []Cost) {
	payAsYouGo := cheapest(costs, func(p *book.Plan) bool { return p.Prepaid == nil })
	for _, c := range costs {
		if c.Prepaid == nil || payAsYouGo == nil || !c.Plan.UnitsAreCapacity() {
			continue
		}
		saved := payAsYouGo.Total - (c.Total - c.Prepaid.Cost)
		if units, err := saved.Number().Div(c.Prepaid.UnitPrice.Mul(c.Prepaid.Months)); err == nil && saved > 0 {
			c.Prepaid.BreakEven = &units
		}
	}
}
