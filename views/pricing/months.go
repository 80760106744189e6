package pricing

import (
	"slices"

	"meterbook/billing/book"
	"meterbook/billing/calendar"
	"meterbook/billing/estimate"
	"meterbook/billing/exact"
	"meterbook/billing/money"
	"meterbook/views/ui"
	"meterbook/views/words"
)

// duration names some periods, as months if the book counts by the month and they are whole ones.
func (c Calculator) duration(p *ui.Page, periods int64) string {
	if whole := c.Edition.Cycle.InMonth(); c.Edition.CountsByMonth() && periods%whole == 0 {
		return p.N("count.months", periods/whole)
	}
	return c.periods(p, periods)
}

func (c Calculator) monthTitle(p *ui.Page, m estimate.Month) string {
	if m.Periods == c.Edition.Cycle.InMonth() {
		return p.T("pricing.every.month")
	}
	return p.T("pricing.last_month", "time", c.periods(p, m.Periods))
}

// monthSteps are what the billing months add to the total.
func (c Calculator) monthSteps(p *ui.Page, cost estimate.Cost) (steps []words.Step) {
	b := c.Edition.Book
	for _, m := range cost.Months {
		add := func(label string, each money.Amount) {
			steps = append(steps, words.Step{
				Label: label, Sum: p.Billed(each, b) + " × " + p.N("count.months", m.Times),
				Result: c.times(p, each, m.Times),
			})
		}
		if len(m.Lines) > 0 {
			add(p.T("pricing.monthly_charges"), m.Amount+m.Credit)
		}
		if m.Credit > 0 {
			add(p.T("plans.credit"), -m.Credit)
		}
	}
	return steps
}

// monthNote says what an estimate assumes of its billing months.
func (c Calculator) monthNote(p *ui.Page) string {
	b := c.Edition.Book
	if !b.CountsByMonth() || b.Cycle == calendar.Month {
		return ""
	}
	isPaidByMonth := func(plan *book.Plan) bool { return plan.Prepaid != nil || plan.HasAllowance() }
	if c.Periods%b.Cycle.InMonth() != 0 && slices.ContainsFunc(b.Plans, isPaidByMonth) {
		return p.Sentences(p.T("pricing.even_month"), p.T("pricing.unfinished_month"))
	}
	return p.T("pricing.even_month")
}

// times formats a multiple of an amount, with the book's places.
func (c Calculator) times(p *ui.Page, each money.Amount, n int64) string {
	b := c.Edition.Book
	product := each.Number().Mul(exact.Int(n))
	if amount, err := b.Rounding.Round(product); err == nil {
		return p.Billed(amount, b)
	}
	return p.Price(product, b.Currency)
}
