package estimate

import (
	"meterbook/billing/book"
	"meterbook/billing/exact"
	"meterbook/billing/money"
)

// Prepaid is the subscription that a prepaid plan needs.
type Prepaid struct {
	Units     int64        // The units that were entered, or the plan's minimum if that is more.
	UnitPrice exact.Number // For a month.
	Monthly   money.Amount // What buying them for a month costs.
	Cost      money.Amount // The part of that which falls in the estimate's periods.
	// BreakEven is the number of units, often a fraction, at which the plan costs
	// the same as the cheapest pay-as-you-go plan that allows the usage. It is nil
	// if there is no such plan, or no such number above zero.
	BreakEven *exact.Number
}

func (u usage) months(b *book.Book) exact.Number {
	return exact.Ratio(u.periods, b.Cycle.InMonth())
}

func prepay(b *book.Book, plan *book.Plan, u usage) (p *Prepaid, err error) {
	p = &Prepaid{Units: max(u.units, plan.Prepaid.Minimum), UnitPrice: plan.Prepaid.Monthly.In(u.region)}
	if plan.Prepaid.IsFlat() { // The units that were entered are for the other plans.
		p.Units = 1
	}
	monthly := p.UnitPrice.Mul(exact.Int(p.Units))
	asOrders := b.Rounding.With(exact.Up)
	if p.Monthly, err = asOrders.Round(monthly); err != nil {
		return nil, err
	}
	p.Cost, err = asOrders.Round(monthly.Mul(u.months(b)))
	return p, err
}

func breakEven(b *book.Book, costs []Cost, u usage) {
	payAsYouGo := cheapest(costs, func(p *book.Plan) bool { return p.Prepaid == nil })
	for _, c := range costs {
		if c.Prepaid == nil || payAsYouGo == nil {
			continue
		}
		saved := payAsYouGo.Total - (c.Total - c.Prepaid.Cost)
		if units, err := saved.Number().Div(c.Prepaid.UnitPrice.Mul(u.months(b))); err == nil && saved > 0 {
			c.Prepaid.BreakEven = &units
		}
	}
}
