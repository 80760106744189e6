package pricing

import (
	"slices"

	"meterbook/billing/book"
	"meterbook/billing/calendar"
	"meterbook/billing/exact"
	"meterbook/views/ui"
	"meterbook/views/words"
)

// tiers is a charge's price list.
func tiers(p *ui.Page, b *book.Book, c *book.Charge) (steps []words.Step) {
	if c.Fee != nil {
		return []words.Step{{Label: p.T("pricing.fee"), Result: words.ListFee(p.Locale, b, c)}}
	}
	for i, tier := range c.Tiers {
		price := words.RateRange(p.Locale, b, c.By, tier.Price)
		step := words.Step{
			Label:  words.Tier(p.Locale, c, i),
			Result: p.T("line.per_package", "price", price, "size", words.PricedUnit(p.Locale, c)),
		}
		if !tier.Flat.IsZero() {
			step.Sum = p.T("pricing.flat", "price", words.RateRange(p.Locale, b, c.By, tier.Flat))
		}
		steps = append(steps, step)
	}
	return steps
}

// priceListScope says what time the list's quantities are for. A charge that differs says so itself.
func priceListScope(p *ui.Page, b *book.Book) string {
	if !slices.ContainsFunc(b.Charges, func(c *book.Charge) bool { return !c.Accumulate }) {
		return p.T("pricing.each.month")
	}
	return p.T("pricing.each." + string(b.Cycle))
}

// conditions describes what else decides a charge's amount: its model, allowance, factor and bounds.
func conditions(p *ui.Page, b *book.Book, c *book.Charge) string {
	var all []string
	if c.Model != book.PerUnit && len(c.Tiers) > 1 {
		all = append(all, p.T("pricing.model."+string(c.Model)))
	}
	if c.Accumulate && b.Cycle != calendar.Month {
		all = append(all, p.T("pricing.accumulates."+string(b.Cycle)))
	}
	isNonlinear := len(c.Tiers) > 1 || !c.Free.IsZero() || c.Minimum != nil || c.Maximum != nil
	if c.AccountWide {
		all = append(all, p.T("pricing.account_wide", "resources", b.Resource.Many(p.Language)))
	} else if isNonlinear {
		all = append(all, p.T("pricing.per_resource", "resource", p.Name(b.Resource)))
	}
	if c.By != nil && (isNonlinear || !c.Package.IsZero()) {
		all = append(all, p.T("pricing.per_value", "field", words.Label(p.Locale, b, c.By.Field)))
	}
	if m := c.PlainMeter(); m != nil && m.Aggregate == book.Percentile {
		all = append(all, p.T("pricing.percentile", "percent", p.Exactly(exact.Int(100).Sub(m.Percent))))
	}
	if c.Fee != nil {
		all = append(all, p.T("pricing.fee_rounded"))
	}
	if !c.Per.IsZero() {
		all = append(all, p.T("pricing.pro_rata"))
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
		all = append(all, p.T("pricing.minimum", "price", words.Bound(p.Locale, b, c, *c.Minimum)))
	}
	if c.Maximum != nil {
		all = append(all, p.T("pricing.maximum", "price", words.Bound(p.Locale, b, c, *c.Maximum)))
	}
	if c.QuoteAbove != nil {
		all = append(all, p.T("pricing.quote_above", "quantity", p.Quantity(*c.QuoteAbove, c.Unit)))
	}
	return p.Sentences(all...)
}

// rate is a price that depends on the region, with all that it prices.
type rate struct {
	chargePrice
	uses []string
}

func rates(p *ui.Page, b *book.Book) (all []rate) {
	addPrice := func(price chargePrice, use string) {
		if !price.IsRegional() {
			return
		}
		i := slices.IndexFunc(all, func(r rate) bool {
			return r.isPercent == price.isPercent &&
				slices.EqualFunc(inRegions(b, r.Price), inRegions(b, price.Price), exact.Number.Equal)
		})
		if i < 0 {
			i = len(all)
			all = append(all, rate{chargePrice: price})
		}
		all[i].uses = append(all[i].uses, use)
	}
	for _, c := range b.Charges {
		for _, price := range pricesOf(p, c) {
			addPrice(price, words.Dotted(price.name, price.detail))
		}
	}
	add := func(price book.Price, use string) { addPrice(chargePrice{Price: price}, use) }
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

// notes returns the notes that belong to no charge, and the rules that apply to every plan.
func notes(p *ui.Page, b *book.Book) (all []string) {
	for _, note := range b.Notes {
		if len(note.Charges) == 0 {
			all = append(all, p.Name(note.Text))
		}
	}
	if slices.ContainsFunc(b.Plans, (*book.Plan).HasAllowance) {
		all = append(all, p.T("pricing.prorated"))
	}
	if b.CountsByMonth() && slices.ContainsFunc(b.Plans, func(plan *book.Plan) bool { return plan.Prepaid != nil }) {
		all = append(all, p.T("pricing.billing_month"))
	}
	if b.Renewal.FallBack != "" {
		all = append(all, p.T("pricing.fall_back",
			"resources", b.Resource.Many(p.Language), "plan", words.Plan(p.Locale, b, b.Renewal.FallBack)))
	}
	rounding := p.N("rounded."+string(b.Rounding.Mode), int64(b.Rounding.Places))
	return append(all, p.T("pricing.rounding", "rounding", rounding, "zone", b.Zone.String()))
}
