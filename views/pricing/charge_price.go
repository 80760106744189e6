package pricing

import (
	"meterbook/billing/book"
	"meterbook/billing/exact"
	"meterbook/views/ui"
	"meterbook/views/words"
)

// chargePrice is one of a charge's prices, with the heading of its column in a table of regions or values.
type chargePrice struct {
	book.Price
	name, detail string
	isPercent    bool
}

func pricesOf(p *ui.Page, c *book.Charge) (all []chargePrice) {
	name := p.Name(c.Name)
	if f := c.Fee; f != nil {
		return []chargePrice{
			{f.Percent, name, p.T("pricing.fee.percent"), true},
			{f.Flat, name, p.T("pricing.flat_fee"), false},
			{f.Minimum, name, p.T("pricing.fee.minimum"), false},
			{f.Maximum, name, p.T("pricing.fee.maximum"), false},
		}
	}
	for i, tier := range c.Tiers {
		if len(c.Tiers) > 1 {
			name = words.Dotted(p.Name(c.Name), words.Tier(p.Locale, c, i))
		}
		all = append(all,
			chargePrice{Price: tier.Price, name: name, detail: p.T("pricing.per", "size", words.PricedUnit(p.Locale, c))},
			chargePrice{Price: tier.Flat, name: name, detail: p.T("pricing.flat_fee")})
	}
	return all
}

func (c chargePrice) format(p *ui.Page, b *book.Book, n exact.Number) string {
	if c.isPercent {
		return p.Exactly(n) + "%"
	}
	return p.Price(n, b.Currency)
}

// of formats the price for one value of its dimension.
func (c chargePrice) of(p *ui.Page, b *book.Book, v *book.Value) string {
	rate, _ := v.Rate(c.Rate()) // Every row has the rates that a charge names.
	return c.format(p, b, rate)
}
