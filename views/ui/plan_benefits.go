package ui

import (
	"slices"
	"strings"

	"meterbook/billing/book"
	"meterbook/billing/exact"
	"meterbook/billing/formula"
	"meterbook/views/words"
)

// Benefit is one line of what a plan gives or costs.
type Benefit struct {
	Text   string
	Detail string // It may be empty.
}

// Benefits lists what a plan includes, what it charges, its limits, its highlights and its features. It leaves out the
// charge whose price is shown elsewhere, which may be nil.
func Benefits(p *Page, b *book.Book, plan *book.Plan, shown *book.Charge) []Benefit {
	all := slices.Concat(usageBenefits(p, b, plan, shown), limitBenefits(p, b, plan))
	for _, highlight := range plan.Highlights {
		all = append(all, Benefit{Text: p.Name(highlight)})
	}
	for _, f := range plan.Features {
		label := words.Label(p.Locale, b, f.Name)
		switch {
		case len(f.Values) == 0:
		case f.IsList || f.Values[0].Type != formula.Boolean:
			all = append(all, labelledBenefit(p, label, featureCell(p, b, plan, f.Name)))
		case f.Values[0].Bool:
			all = append(all, Benefit{Text: label})
		}
	}
	return all
}

func labelledBenefit(p *Page, label, value string) Benefit {
	return Benefit{Text: p.T("benefit.labelled", "label", label, "value", value)}
}

func usageBenefits(p *Page, b *book.Book, plan *book.Plan, shown *book.Charge) (all []Benefit) {
	if plan.Credit != nil {
		all = append(all, labelledBenefit(p, p.T("plans.credit"), creditCell(p, b, plan)))
	}
	for _, q := range plan.Quotas {
		benefit := labelledBenefit(p, p.Name(q.Meter.Name), p.T("plans.a_month", "amount", p.Number(q.Limit)))
		if i := slices.IndexFunc(b.Charges, func(c *book.Charge) bool { return c.PlainMeter() == q.Meter }); i >= 0 {
			benefit.Text = p.T("benefit.included.month", "amount", p.Quantity(q.Limit, b.Charges[i].Unit))
		}
		benefit.Detail = p.T("benefit.quota")
		all = append(all, benefit)
	}
	var included []string
	for _, c := range b.Charges {
		switch a := plan.Allowance(c.ID); {
		case a != nil:
			all = append(all, allowanceBenefit(p, b, plan, a))
		case c == shown:
		case plan.Has(c):
			all = append(all, Benefit{Text: p.Name(c.Name), Detail: words.ListPrice(p.Locale, b, c)})
		case plan.Includes(c):
			included = append(included, p.Name(c.Name))
		}
	}
	if len(included) > 0 {
		all = slices.Insert(all, 0, Benefit{Text: p.List(included), Detail: p.T("plans.included")})
	}
	return all
}

func allowanceBenefit(p *Page, b *book.Book, plan *book.Plan, a *book.Allowance) Benefit {
	c := a.Charge
	benefit := Benefit{
		Text:   p.T("benefit.included."+string(words.CountedOver(b, c)), "amount", includedAmount(p, b, plan, a)),
		Detail: p.T("benefit.then", "price", words.ListPrice(p.Locale, b, c)),
	}
	if !strings.EqualFold(p.Name(c.Name), c.Unit.Many(p.Language)) { // Else the unit has said what it is.
		benefit.Detail = words.Dotted(p.Name(c.Name), benefit.Detail)
	}
	return benefit
}

// limitBenefits names only the limits in which plans can differ.
func limitBenefits(p *Page, b *book.Book, plan *book.Plan) (all []Benefit) {
	if most := plan.MaxResources; most != nil {
		all = append(all, Benefit{Text: p.N("benefit.resources", *most, "resources", p.Quantity(exact.Int(*most), b.Resource))})
	} else if coversResources(plan) {
		all = append(all, Benefit{Text: perUnit(p, plan, p.Quantity(exact.Int(1), b.Resource))})
	} else if slices.ContainsFunc(b.Plans, func(other *book.Plan) bool { return other.MaxResources != nil }) {
		all = append(all, Benefit{Text: p.T("benefit.unlimited", "resources", b.Resource.Many(p.Language))})
	}
	for _, attribute := range b.Attributes.List {
		isAbout := func(l book.Limit) bool { return l.Attribute == attribute.Name }
		limits := func(other *book.Plan) bool {
			return slices.ContainsFunc(other.Limits, isAbout) || other.Covers() == attribute.Name
		}
		label := words.Label(p.Locale, b, attribute.Name)
		switch i := slices.IndexFunc(plan.Limits, isAbout); {
		case !slices.ContainsFunc(b.Plans, limits):
		case attribute.Type == formula.Number && (i < 0 || plan.Limits[i].Value.Type == formula.Number):
			all = append(all, labelledBenefit(p, label, attributeCell(p, b, plan, attribute)))
		case i < 0 || plan.Limits[i].Value.Bool:
			all = append(all, Benefit{Text: label})
		}
	}
	return all
}
