package ui

import (
	"slices"

	"meterbook/billing/book"
	"meterbook/views/words"
)

// addUsageRows compares what plans give or allow in a month, and when they stop serving.
func addUsageRows(p *Page, b *book.Book, plans []*book.Plan, add func(string, func(*book.Plan) string)) {
	if slices.ContainsFunc(plans, func(plan *book.Plan) bool { return plan.Credit != nil }) {
		add(p.T("plans.credit"), func(plan *book.Plan) string { return creditCell(p, b, plan) })
	}
	for _, m := range b.Meters {
		if slices.ContainsFunc(plans, func(plan *book.Plan) bool { return quotaOn(plan, m) != nil }) {
			add(p.T("plans.quota", "meter", p.Name(m.Name)), func(plan *book.Plan) string {
				if q := quotaOn(plan, m); q != nil {
					return p.T("plans.a_month", "amount", p.Number(q.Limit))
				}
				return p.T("no_limit")
			})
		}
	}
	if slices.ContainsFunc(plans, func(plan *book.Plan) bool { return plan.NeedsFunds }) {
		add(p.T("plans.no_funds"), func(plan *book.Plan) string {
			switch {
			case plan.NeedsFunds:
				return p.T("plans.no_funds.stops")
			case len(plan.Charges) == 0:
				return nothing
			}
			return p.T("plans.no_funds.billed")
		})
	}
}

func quotaOn(plan *book.Plan, m *book.Meter) *book.Quota {
	if i := slices.IndexFunc(plan.Quotas, func(q *book.Quota) bool { return q.Meter == m }); i >= 0 {
		return plan.Quotas[i]
	}
	return nil
}

func billsMeter(plan *book.Plan, m *book.Meter) bool { return slices.ContainsFunc(m.Charges, plan.Has) }

func creditCell(p *Page, b *book.Book, plan *book.Plan) string {
	if plan.Credit == nil {
		return nothing
	}
	text := p.T("plans.a_month", "amount", perUnit(p, plan, p.Price(plan.Credit.Amount, b.Currency)))
	if len(plan.Credit.Charges) == len(plan.Charges) {
		return text
	}
	var charges []string
	for _, c := range plan.Credit.Charges {
		charges = append(charges, p.Name(c.Name))
	}
	return p.T("plans.credit.for", "amount", text, "charges", p.List(charges))
}

// priceOnPlan describes a charge's price, after what the plan includes of it.
func priceOnPlan(p *Page, b *book.Book, plan *book.Plan, c *book.Charge) string {
	price := words.ListPrice(p.Locale, b, c)
	a := plan.Allowance(c.ID)
	if a == nil {
		return price
	}
	return p.T("plans.includes."+string(words.CountedOver(b, c)), "amount", includedAmount(p, b, plan, a), "price", price)
}

func includedAmount(p *Page, b *book.Book, plan *book.Plan, a *book.Allowance) string {
	unit := a.Charge.Unit
	amount := perUnit(p, plan, p.Quantity(a.Amount, unit))
	if a.Formula != nil {
		amount = p.T("pricing.with_unit", "name", words.NamedFormula(p.Locale, a.Formula), "unit", unit.Many(p.Language))
	}
	if a.Formula != nil || plan.Prepaid == nil {
		return p.T("plans.per", "amount", amount, "unit", p.Name(b.Resource))
	}
	return amount
}

// perUnit says that an amount is for each of a prepaid plan's units, if it has any to speak of.
func perUnit(p *Page, plan *book.Plan, amount string) string {
	if plan.Prepaid == nil || plan.Prepaid.IsFlat() {
		return amount
	}
	return p.T("plans.per", "amount", amount, "unit", p.Name(plan.Prepaid.Unit))
}

// attributeCell is a plan's limit on an attribute, or else what its units allow.
func attributeCell(p *Page, b *book.Book, plan *book.Plan, attribute book.Field) string {
	isLimited := slices.ContainsFunc(plan.Limits, func(l book.Limit) bool { return l.Attribute == attribute.Name })
	if plan.Covers() == attribute.Name && !isLimited {
		return perUnit(p, plan, p.Count(1))
	}
	return words.Limit(p.Locale, b, plan, attribute)
}

func coversResources(plan *book.Plan) bool { return plan.Covers() == book.CoversResources }

func resourcesCell(p *Page, plan *book.Plan) string {
	switch {
	case plan.MaxResources != nil:
		return p.Count(*plan.MaxResources)
	case coversResources(plan):
		return perUnit(p, plan, p.Count(1))
	}
	return p.T("no_limit")
}
