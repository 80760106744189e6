package ui

import (
	"cmp"
	"slices"

	"meterbook/billing/book"
	"meterbook/views/words"
)

// planRow is one thing that plans are compared by, with a cell for each.
type planRow struct {
	label string
	cells []string
}

func planRows(p *Page, b *book.Book, plans []*book.Plan) (rows []planRow) {
	add := func(label string, cell func(*book.Plan) string) {
		row := planRow{label: label}
		for _, plan := range plans {
			row.cells = append(row.cells, cell(plan))
		}
		rows = append(rows, row)
	}
	some := func(has func(*book.Plan) bool) bool { return slices.ContainsFunc(plans, has) }
	if some(func(plan *book.Plan) bool { return plan.Prepaid != nil }) {
		add(p.T("plans.prepaid"), func(plan *book.Plan) string { return prepaidCell(p, b, plan) })
	}
	for _, c := range b.Charges {
		if same := ChargesNamedLike(p, b, c); same[0] == c {
			add(p.Name(c.Name), func(plan *book.Plan) string { return chargesCell(p, b, plan, same) })
		}
	}
	addUsageRows(p, b, plans, add)
	if some(func(plan *book.Plan) bool { return plan.MaxResources != nil || coversResources(plan) }) {
		add(p.T("plans.max_resources", "resources", b.Resource.Many(p.Language)), func(plan *book.Plan) string {
			return resourcesCell(p, plan)
		})
	}
	for _, attribute := range b.Attributes.List {
		add(words.Label(p.Locale, b, attribute.Name), func(plan *book.Plan) string {
			return attributeCell(p, b, plan, attribute)
		})
	}
	var features []string
	for _, plan := range plans {
		for _, f := range plan.Features {
			if !slices.Contains(features, f.Name) {
				features = append(features, f.Name)
				add(words.Label(p.Locale, b, f.Name), func(plan *book.Plan) string {
					return featureCell(p, b, plan, f.Name)
				})
			}
		}
	}
	return rows
}

const nothing = "—"

func prepaidCell(p *Page, b *book.Book, plan *book.Plan) string {
	if plan.Prepaid == nil {
		return nothing
	}
	return words.PrepaidPrice(p.Locale, b, plan.Prepaid)
}

// ChargesNamedLike returns a charge and the others with its name, in the book's order. A private plan often has its own.
func ChargesNamedLike(p *Page, b *book.Book, c *book.Charge) []*book.Charge {
	return slices.DeleteFunc(slices.Clone(b.Charges), func(other *book.Charge) bool {
		return p.Name(other.Name) != p.Name(c.Name)
	})
}

// chargesCell is what a plan bills for the charges that share a name.
func chargesCell(p *Page, b *book.Book, plan *book.Plan, charges []*book.Charge) string {
	var prices []string
	otherwise := nothing
	for _, c := range charges {
		switch {
		case plan.Has(c):
			prices = append(prices, priceOnPlan(p, b, plan, c))
		case plan.Includes(c), quotaOn(plan, c.PlainMeter()) != nil && !billsMeter(plan, c.PlainMeter()):
			otherwise = p.T("plans.included")
		}
	}
	return cmp.Or(words.Dotted(prices...), otherwise)
}

func featureCell(p *Page, b *book.Book, plan *book.Plan, name string) string {
	i := slices.IndexFunc(plan.Features, func(f book.Feature) bool { return f.Name == name })
	if i < 0 {
		return nothing
	}
	var values []string
	for _, v := range plan.Features[i].Values {
		values = append(values, words.Value(p.Locale, b, v))
	}
	return p.List(values)
}
