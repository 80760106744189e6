package words

import (
	"slices"

	"meterbook/billing"
	"meterbook/billing/book"
	"meterbook/billing/exact"
	"meterbook/views/locale"
)

// PlanPrice is the one figure that a plan is known by.
type PlanPrice struct {
	Figure string // Like $20.
	Per    string // Like "a month".
	Note   string
	// Charge is the one whose price it is, if it is not the plan's own.
	Charge *book.Charge
}

// PriceOfPlan returns a plan's headline price. A prepaid plan's is for one month of a term, and is the lowest of all
// the regions if none is given.
func PriceOfPlan(l locale.Locale, b *book.Book, plan *book.Plan, region billing.RegionID, months int) PlanPrice {
	if plan.Prepaid != nil {
		return prepaidPrice(l, b, plan, region, months)
	}
	nothing := PlanPrice{Figure: l.Tick(exact.Number{}, b.Currency), Per: l.T("price.a_month")}
	if len(plan.Charges) == 0 {
		return nothing
	}
	c := plan.Charges[0]
	switch {
	case c.Fee != nil:
		figure, event := feeOfEvent(l, b, c)
		return PlanPrice{Figure: figure, Per: l.T("pricing.per", "size", event)}
	case !c.IsForTime() || len(c.Tiers) > 1 || c.By != nil || c.Factor != nil:
		nothing.Per = l.T("price.plus_usage")
		return nothing
	case c.Maximum != nil && c.Accumulate:
		return PlanPrice{
			Figure: l.Tick(*c.Maximum, b.Currency), Per: l.T("price.at_most"), Note: tieredPrice(l, b, c), Charge: c,
		}
	}
	short := func(n exact.Number) string { return l.Tick(n, b.Currency) }
	p := PlanPrice{
		Figure: formatRange(b, nil, []book.Price{c.Tiers[0].Price}, short), Per: l.T("pricing.per", "size", PricedUnit(l, c)),
		Note: l.T("price.billed." + string(b.Cycle)),
	}
	if m := c.PlainMeter(); m != nil && m.Block > 1 {
		p.Note = Dotted(p.Note, l.T("price.block", "resources", l.Quantity(exact.Int(m.Block), b.Resource)))
	}
	if c.Minimum == nil && c.Tiers[0].Flat.IsZero() { // Else the figure is not all that it costs.
		p.Charge = c
	}
	return p
}

func prepaidPrice(l locale.Locale, b *book.Book, plan *book.Plan, region billing.RegionID, months int) PlanPrice {
	var p PlanPrice
	if region == "" {
		var varies bool
		if region, varies = cheapestRegion(b, plan, months); varies {
			p.Note = l.T("price.lowest_region")
		}
	}
	monthly := b.MonthlyPriceOn(plan, region, months)
	if months > 1 {
		monthly = monthly.Round(b.Currency.Places(), exact.Up) // A twelfth of 200 has no end, and the note has the 200.
	}
	p.Figure, p.Per = l.Tick(monthly, b.Currency), l.T("price.a_month")
	var term, minimum string
	if months > 1 {
		term = ForTerm(l, UnitsPrice(l, b, plan, b.TermPrice(plan, region, months)), months)
	}
	if paid := plan.Prepaid; !paid.IsFlat() {
		p.Per = l.T("price.unit_a_month", "unit", l.Name(paid.Unit))
		if paid.Minimum > 1 {
			minimum = l.T("price.minimum", "units", l.Quantity(exact.Int(paid.Minimum), paid.Unit))
		}
	}
	p.Note = Dotted(term, Saving(l, SavedPercent(b, plan, region, months)), minimum, p.Note)
	return p
}

// cheapestRegion returns where a prepaid plan costs least, and whether it costs more elsewhere.
func cheapestRegion(b *book.Book, plan *book.Plan, months int) (_ billing.RegionID, varies bool) {
	open := slices.DeleteFunc(slices.Clone(b.Regions), func(r *book.Region) bool { return r.Closed })
	if len(open) == 0 {
		open = b.Regions
	}
	if len(open) == 0 {
		return "", false
	}
	byPrice := func(r, s *book.Region) int {
		return b.TermPrice(plan, r.ID, months).Cmp(b.TermPrice(plan, s.ID, months))
	}
	cheapest := slices.MinFunc(open, byPrice)
	return cheapest.ID, byPrice(cheapest, slices.MaxFunc(open, byPrice)) < 0
}

// SavedPercent returns the whole per cent that a term of a prepaid plan saves on paying monthly. Without a region, it is
// for the cheapest.
func SavedPercent(b *book.Book, plan *book.Plan, region billing.RegionID, months int) exact.Number {
	if region == "" {
		region, _ = cheapestRegion(b, plan, months)
	}
	monthly := b.MonthlyPrice(plan, region).Mul(exact.Int(int64(months)))
	return exact.Int(100).Share(monthly.Sub(b.TermPrice(plan, region, months)), monthly).Floor()
}

// Saving names a saving, or is empty if there is none.
func Saving(l locale.Locale, percent exact.Number) string {
	if percent.Sign() <= 0 {
		return ""
	}
	return l.T("plans.saving", "percent", l.Number(percent))
}
