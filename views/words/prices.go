package words

import (
	"cmp"
	"slices"

	"meterbook/billing/book"
	"meterbook/billing/exact"
	"meterbook/billing/formula"
	"meterbook/views/locale"
)

// PriceRange formats prices as one figure if they are the same in every region, or else as their lowest and highest.
func PriceRange(l locale.Locale, b *book.Book, prices ...book.Price) string {
	var all []exact.Number
	for _, price := range prices {
		if !price.IsRegional() {
			all = append(all, price.In(nil))
			continue
		}
		for _, region := range b.Regions {
			all = append(all, price.In(region))
		}
	}
	low := slices.MinFunc(all, exact.Number.Cmp)
	high := slices.MaxFunc(all, exact.Number.Cmp)
	if low.Equal(high) {
		return l.Price(low, b.Currency)
	}
	return l.Price(low, b.Currency) + "–" + l.Price(high, b.Currency)
}

// ListPrice describes a charge's price briefly, with whatever can make it cost more.
func ListPrice(l locale.Locale, b *book.Book, c *book.Charge) string {
	var prices, flats []book.Price
	for _, tier := range c.Tiers {
		prices = append(prices, tier.Price)
		if tier.Flat.IsRegional() || !tier.Flat.In(nil).IsZero() {
			flats = append(flats, tier.Flat)
		}
	}
	per := l.Name(c.Unit)
	if !c.Package.IsZero() {
		per = l.Quantity(c.Package, c.Unit)
	}
	price := l.T("line.per_package", "price", PriceRange(l, b, prices...), "size", per)
	if len(flats) > 0 {
		price = l.T("line.plus_flat", "price", price, "flat", PriceRange(l, b, flats...))
	}
	if c.Factor != nil {
		price = l.T("line.times_factor", "price", price, "factor", cmp.Or(l.Name(c.FactorName), l.T("step.factor")))
	}
	if c.Minimum != nil {
		price = l.T("line.at_least", "price", price, "minimum", l.Price(*c.Minimum, b.Currency))
	}
	return price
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
