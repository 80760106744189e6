package pricing

import (
	"slices"

	"meterbook/billing/book"
	"meterbook/billing/exact"
	"meterbook/views/ui"
	"meterbook/views/words"
)

// tiers is a charge's price list.
func tiers(p *ui.Page, b *book.Book, c *book.Charge) (steps []words.Step) {
	per := p.Name(c.Unit)
	if !c.Package.IsZero() {
		per = p.Quantity(c.Package, c.Unit)
	}
	for i, tier := range c.Tiers {
		step := words.Step{
			Label:  words.Tier(p.Locale, c, i),
			Result: p.T("line.per_package", "price", words.PriceRange(p.Locale, b, tier.Price), "size", per),
		}
		if tier.Flat.IsRegional() || !tier.Flat.In(nil).IsZero() {
			step.Sum = p.T("pricing.flat", "price", words.PriceRange(p.Locale, b, tier.Flat))
		}
		steps = append(steps, step)
	}
	return steps
}

// conditions describes what else decides a charge's amount: its model, allowance, factor and bounds.
func conditions(p *ui.Page, b *book.Book, c *book.Charge) string {
	var all []string
	if c.Model != book.PerUnit && len(c.Tiers) > 1 {
		all = append(all, p.T("pricing.model."+string(c.Model)))
	}
	if c.AccountWide {
		all = append(all, p.T("pricing.account_wide", "resources", b.Resource.Many(p.Language)))
	} else if len(c.Tiers) > 1 || !c.Free.IsZero() || c.Minimum != nil || c.Maximum != nil {
		all = append(all, p.T("pricing.per_resource", "resource", p.Name(b.Resource)))
	}
	if !c.Free.IsZero() {
		all = append(all, p.T("pricing.free", "quantity", p.Quantity(c.Free, c.Unit)))
	}
	if !c.Package.IsZero() {
		all = append(all, p.T("pricing.package"))
	}
	if c.Factor != nil {
		name := p.Name(c.FactorName)
		if name == "" {
			name = words.Formula(c.Factor.Source)
		}
		all = append(all, p.T("pricing.factor", "name", name))
	}
	if c.Minimum != nil {
		all = append(all, p.T("pricing.minimum", "price", p.Price(*c.Minimum, b.Currency)))
	}
	if c.Maximum != nil {
		all = append(all, p.T("pricing.maximum", "price", p.Price(*c.Maximum, b.Currency)))
	}
	if c.QuoteAbove != nil {
		all = append(all, p.T("pricing.quote_above", "quantity", p.Quantity(*c.QuoteAbove, c.Unit)))
	}
	return p.Sentences(all...)
}

// rate is a price that depends on the region, with all that it prices.
type rate struct {
	price book.Price
	uses  []string
}

func rates(p *ui.Page, b *book.Book) (all []rate) {
	add := func(price book.Price, use string) {
		if !price.IsRegional() {
			return
		}
		i := slices.IndexFunc(all, func(r rate) bool {
			return slices.EqualFunc(inRegions(b, r.price), inRegions(b, price), exact.Number.Equal)
		})
		if i < 0 {
			i = len(all)
			all = append(all, rate{price: price})
		}
		all[i].uses = append(all[i].uses, use)
	}
	for _, c := range b.Charges {
		for i, tier := range c.Tiers {
			name := p.T("pricing.with_unit", "name", p.Name(c.Name), "unit", p.Name(c.Unit))
			if len(c.Tiers) > 1 || !c.Package.IsZero() {
				name = words.Dotted(p.Name(c.Name), words.Tier(p.Locale, c, i))
			}
			add(tier.Price, name)
			add(tier.Flat, words.Dotted(name, p.T("pricing.flat_fee")))
		}
	}
	for _, plan := range b.Plans {
		paid := plan.Prepaid
		if paid == nil {
			continue
		}
		name := p.Name(plan.Name)
		if paid.IsFlat() {
			add(paid.Monthly, words.Dotted(name, p.N("count.months", 1)))
		} else {
			add(paid.Monthly, p.T("pricing.monthly_rate", "plan", name, "unit", p.Name(paid.Unit)))
		}
		for _, term := range paid.Terms() {
			add(term.Price, words.Dotted(name, p.N("count.months", int64(term.Months))))
		}
	}
	return all
}

func inRegions(b *book.Book, price book.Price) (all []exact.Number) {
	for _, region := range b.Regions {
		all = append(all, price.In(region))
	}
	return all
}

// notes returns the notes that belong to no charge, and how the product is rounded.
func notes(p *ui.Page, b *book.Book) (all []string) {
	for _, note := range b.Notes {
		if len(note.Charges) == 0 {
			all = append(all, p.Name(note.Text))
		}
	}
	rounding := p.N("rounded."+string(b.Rounding.Mode), int64(b.Rounding.Places))
	return append(all, p.T("pricing.rounding", "rounding", rounding, "zone", b.Zone.String()))
}
