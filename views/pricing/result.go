package pricing

import (
	"meterbook/billing"
	"meterbook/billing/calendar"
	"meterbook/billing/estimate"
	"meterbook/billing/exact"
	"meterbook/views/ui"
	"meterbook/views/words"
)

var periodCounts = map[calendar.Cycle]string{
	calendar.Hour: "count.hours", calendar.Day: "count.days", calendar.Month: "count.months",
}

func (c Calculator) periods(p *ui.Page, n int64) string { return p.N(periodCounts[c.Edition.Cycle], n) }

func (c Calculator) headline(p *ui.Page, cost estimate.Cost) string {
	return p.Money(cost.Headline, c.Edition.Currency)
}

func (c Calculator) scope(p *ui.Page, cost estimate.Cost) string {
	return words.Dotted(planName(p, cost), c.duration(p, c.Periods))
}

func (c Calculator) exampleNote(p *ui.Page) string {
	if !c.IsExample {
		return ""
	}
	return p.T("pricing.example")
}

// planName names a plan, with the units of a prepaid one, since its cost assumes that they are enough.
func planName(p *ui.Page, cost estimate.Cost) string {
	if cost.Prepaid == nil || cost.Plan.Prepaid.IsFlat() {
		return p.Name(cost.Plan.Name)
	}
	return p.T("pricing.with_unit", "name", p.Name(cost.Plan.Name), "unit",
		p.Quantity(exact.Int(cost.Prepaid.Units), cost.Plan.Prepaid.Unit))
}

// exceededLimits lists why a plan does not allow the usage.
func (c Calculator) exceededLimits(p *ui.Page, cost estimate.Cost) (list []string) {
	for _, r := range cost.Exceeded {
		switch r.Code {
		case billing.MaxResources:
			limit := p.Quantity(exact.Int(*cost.Plan.MaxResources), c.Edition.Resource)
			list = append(list, p.T("pricing.max_resources", "limit", limit))
		case estimate.PassesQuota:
			r.Subject = p.Name(c.Edition.Meter(billing.MeterID(r.Subject)).Name)
			fallthrough
		default:
			list = append(list, words.Reason(p.Locale, c.Edition.Book, c.Edition.Currency, r))
		}
	}
	return list
}

func (c Calculator) breakEven(p *ui.Page, cost estimate.Cost) string {
	if cost.Prepaid == nil || cost.Prepaid.BreakEven == nil {
		return ""
	}
	units := *cost.Prepaid.BreakEven
	prepaid := cost.Plan.Prepaid
	text := p.T("pricing.break_even", "plan", p.Name(cost.Plan.Name), "units", p.Quantity(units, prepaid.Unit))
	if units.Cmp(exact.Int(prepaid.Minimum)) < 0 {
		return p.Sentences(text,
			p.T("pricing.break_even_low", "units", p.Quantity(exact.Int(prepaid.Minimum), prepaid.Unit)))
	}
	return p.Sentences(text, p.T("pricing.break_even_fewer"))
}

func (c Calculator) lineSteps(p *ui.Page, line estimate.Line) []words.Step {
	b := c.Edition.Book
	steps := words.LineSteps(p.Locale, b, line.Line)
	if line.Times > 1 {
		steps = append(steps, words.Step{
			Label:  p.Quantity(exact.Int(line.Times), b.Resource),
			Sum:    p.Billed(line.Amount, b) + " × " + p.Count(line.Times),
			Result: p.Price(line.Total(), b.Currency), Strong: true,
		})
	}
	return steps
}

// totalSteps go from one period's bill to the figure that the headline rounds.
func (c Calculator) totalSteps(p *ui.Page, cost estimate.Cost) (steps []words.Step) {
	b := c.Edition.Book
	isOneBill := c.Periods == 1 && cost.Prepaid == nil && len(cost.Months) == 0
	if len(cost.Lines) > 0 && !isOneBill {
		steps = append(steps, words.Step{
			Label: p.T("pricing.bills"), Sum: p.Billed(cost.Bill, b) + " × " + c.periods(p, c.Periods),
			Result: c.times(p, cost.Bill, c.Periods),
		})
	}
	steps = append(steps, c.monthSteps(p, cost)...)
	if paid := cost.Prepaid; paid != nil {
		sum := c.prepaidSum(p, cost)
		steps = append(steps, words.Step{Label: p.T("plans.prepaid"), Sum: sum, Result: p.Billed(paid.Cost, b)})
	}
	return append(steps, words.Step{
		Label: p.T("col.total"), Sum: c.duration(p, c.Periods), Result: p.Billed(cost.Total, b), Strong: true,
	})
}

// prepaidSum is the arithmetic of a subscription: its price for a month or a term, and for how long it counts.
func (c Calculator) prepaidSum(p *ui.Page, cost estimate.Cost) string {
	b, paid := c.Edition.Book, cost.Prepaid
	term := exact.Int(1)
	if cost.Plan.Prepaid.HasTerm(paid.Term) {
		term = exact.Int(int64(paid.Term))
	}
	each := paid.UnitPrice.Mul(term)
	price := p.Price(each.Mul(exact.Int(paid.Units)), b.Currency)
	if !cost.Plan.Prepaid.IsFlat() {
		price = p.Quantity(exact.Int(paid.Units), cost.Plan.Prepaid.Unit) + " × " + p.Price(each, b.Currency) + " = " + price
	}
	time := c.periods(p, c.Periods)
	if months, isWhole := paid.Months.Int64(); isWhole && b.CountsByMonth() {
		time = p.N("count.months", months)
	}
	if term.Equal(exact.Int(1)) {
		return p.T("pricing.prepaid_monthly", "price", price, "time", time)
	}
	return p.T("pricing.prepaid_term", "price", price, "term", p.N("count.months", int64(paid.Term)), "time", time)
}

func (c Calculator) fieldName(p *ui.Page, f estimate.Field) string {
	if f.Row == 0 {
		return p.Name(f.Input.Name)
	}
	return words.Dotted(p.Name(c.Edition.Calculator.Rows.Name)+" "+p.Count(int64(f.Row)), p.Name(f.Input.Name))
}

func (c Calculator) curveChoices(p *ui.Page) []ui.Option {
	options := []ui.Option{{Text: p.T("pricing.curve_auto")}}
	for _, f := range c.Fields {
		if f.CanVary() {
			options = append(options, ui.Option{Value: f.Key, Text: c.fieldName(p, f)})
		}
	}
	return options
}

func (c Calculator) curve(p *ui.Page) ui.Curve {
	b, f := c.Edition.Book, c.Curve.Field
	curve := ui.Curve{
		Title: p.T("pricing.curve"), Across: c.fieldName(p, f), Mark: f.Value.Number,
		Value: func(n exact.Number) string { return p.About(n, b.Currency) },
		Axis:  func(n exact.Number) string { return p.Tick(n, b.Currency) },
	}
	for _, plan := range b.Plans {
		curve.Series = append(curve.Series, p.Name(plan.Name))
	}
	for _, point := range c.Curve.Points {
		drawn := ui.Point{At: point.At, Label: formatInput(p, f.Input, point.At), Solid: point.Allowed}
		for _, total := range point.Totals {
			drawn.Values = append(drawn.Values, total.Number())
		}
		curve.Points = append(curve.Points, drawn)
	}
	return curve
}
