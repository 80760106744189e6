package words

import (
	"cmp"
	"slices"
	"strings"

	"meterbook/billing/book"
	"meterbook/billing/calendar"
	"meterbook/billing/exact"
	"meterbook/billing/formula"
	"meterbook/views/locale"
)

// PriceRange formats prices as one figure if they are the same in every region, or else as their lowest and highest.
func PriceRange(l locale.Locale, b *book.Book, prices ...book.Price) string {
	return RateRange(l, b, nil, prices...)
}

// RateRange is PriceRange for prices that may be rates of a dimension, over all its values. It may be nil.
func RateRange(l locale.Locale, b *book.Book, d *book.Dimension, prices ...book.Price) string {
	return formatRange(b, d, prices, func(n exact.Number) string { return l.Price(n, b.Currency) })
}

func formatRange(b *book.Book, d *book.Dimension, prices []book.Price, format func(exact.Number) string) string {
	var all []exact.Number
	for _, price := range prices {
		switch {
		case price.IsRegional():
			for _, region := range b.Regions {
				all = append(all, price.In(region))
			}
		case price.Rate() != "" && d != nil:
			lowest, _ := d.Lowest().Rate(price.Rate())
			highest, _ := d.Highest().Rate(price.Rate())
			all = append(all, lowest, highest)
		default:
			all = append(all, price.In(nil))
		}
	}
	low := slices.MinFunc(all, exact.Number.Cmp)
	high := slices.MaxFunc(all, exact.Number.Cmp)
	if low.Equal(high) {
		return format(low)
	}
	return format(low) + "–" + format(high)
}

// PricedUnit names how much of a charge one of its prices is for: a unit, a package, or its "per".
func PricedUnit(l locale.Locale, c *book.Charge) string {
	if size := c.Package.Add(c.Per); !size.IsZero() { // It has at most one of them.
		return l.Quantity(size, c.Unit)
	}
	return l.Name(c.Unit)
}

// CountedOver returns the time that a charge's tiers, bounds and included quantity are for.
func CountedOver(b *book.Book, c *book.Charge) calendar.Cycle {
	if c.Accumulate {
		return calendar.Month
	}
	return b.Cycle
}

// ListPrice describes a charge's price briefly, with whatever can make it cost more, and its monthly cap.
func ListPrice(l locale.Locale, b *book.Book, c *book.Charge) string {
	var price string
	if c.Fee != nil {
		price = ListFee(l, b, c)
	} else {
		price = tieredPrice(l, b, c)
	}
	if c.Factor != nil {
		price = l.T("line.times_factor", "price", price, "factor", cmp.Or(l.Name(c.FactorName), l.T("step.factor")))
	}
	if c.Minimum != nil {
		price = l.T("line.at_least", "price", price, "minimum", Bound(l, b, c, *c.Minimum))
	}
	if c.Maximum != nil && c.Accumulate {
		price = l.T("pricing.at_most", "price", price, "maximum", Bound(l, b, c, *c.Maximum))
	}
	return price
}

// Bound formats a charge's minimum or maximum.
func Bound(l locale.Locale, b *book.Book, c *book.Charge, amount exact.Number) string {
	if c.Accumulate {
		return l.T("plans.a_month", "amount", l.Price(amount, b.Currency))
	}
	return l.Price(amount, b.Currency)
}

func tieredPrice(l locale.Locale, b *book.Book, c *book.Charge) string {
	var prices, flats []book.Price
	for _, tier := range c.Tiers {
		prices = append(prices, tier.Price)
		if !tier.Flat.IsZero() {
			flats = append(flats, tier.Flat)
		}
	}
	price := l.T("line.per_package", "price", RateRange(l, b, c.By, prices...), "size", PricedUnit(l, c))
	if len(flats) > 0 {
		price = l.T("line.plus_flat", "price", price, "flat", RateRange(l, b, c.By, flats...))
	}
	return price
}

// feeOfEvent returns a charge's percentage and flat fee, and the name of the event that pays them.
func feeOfEvent(l locale.Locale, b *book.Book, c *book.Charge) (fee, event string) {
	f := c.Fee
	var parts []string
	if !f.Percent.IsZero() {
		parts = append(parts, formatRange(b, c.By, []book.Price{f.Percent}, l.Exactly)+"%")
	}
	if !f.Flat.IsZero() || len(parts) == 0 {
		parts = append(parts, RateRange(l, b, c.By, f.Flat))
	}
	return strings.Join(parts, " + "), l.Name(b.Label(string(c.PlainMeter().Event.Type)))
}

// ListFee describes the fee that a charge takes of each event.
func ListFee(l locale.Locale, b *book.Book, c *book.Charge) string {
	f := c.Fee
	fee, event := feeOfEvent(l, b, c)
	fee = l.T("plans.per", "amount", fee, "unit", event)
	if !f.Minimum.IsZero() {
		fee = l.T("line.at_least", "price", fee, "minimum", RateRange(l, b, c.By, f.Minimum))
	}
	if f.HasMaximum {
		fee = l.T("pricing.at_most", "price", fee, "maximum", RateRange(l, b, c.By, f.Maximum))
	}
	return fee
}

// NamedFormula writes a charge's quantity with each meter's name in place of its id.
func NamedFormula(l locale.Locale, c *book.Charge) string {
	return identifier.ReplaceAllStringFunc(Formula(c.Quantity.Source), func(id string) string {
		if i := slices.IndexFunc(c.Meters, func(m *book.Meter) bool { return string(m.ID) == id }); i >= 0 {
			return l.Name(c.Meters[i].Name)
		}
		return id
	})
}

// Limit formats a plan's limit on an attribute.
func Limit(l locale.Locale, b *book.Book, plan *book.Plan, attribute book.Field) string {
	switch i := slices.IndexFunc(plan.Limits, func(limit book.Limit) bool { return limit.Attribute == attribute.Name }); {
	case i >= 0:
		return Value(l, b, plan.Limits[i].Value)
	case attribute.Type == formula.Boolean:
		return l.T("yes")
	}
	return l.T("no_limit")
}
