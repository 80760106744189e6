package portal

import (
	"slices"
	"strconv"

	"meterbook/billing"
	"meterbook/billing/advice"
	"meterbook/billing/book"
	"meterbook/billing/calendar"
	"meterbook/billing/exact"
	"meterbook/billing/formula"
	"meterbook/views/ui"
	"meterbook/views/words"
)

// adviceShown keeps the page short for an account with thousands of resources.
const adviceShown = 10

func adviceCount(p *ui.Page, all []advice.Advice) (n int64) {
	for _, a := range all {
		best, _ := a.Best(p.Book(a.Product))
		n += int64(len(best) + len(a.Idle) + len(a.Unused))
	}
	return n
}

// usefulFirst puts the products with something to gain before those without.
func usefulFirst(p *ui.Page, all []advice.Advice) []advice.Advice {
	var useful, rest []advice.Advice
	for i, a := range all {
		if adviceCount(p, all[i:i+1]) > 0 {
			useful = append(useful, a)
		} else {
			rest = append(rest, a)
		}
	}
	return append(useful, rest...)
}

// extentText names the days that a result rests on, in the product's own zone.
func extentText(p *ui.Page, b *book.Book, e advice.Extent) string {
	if e.Span.Length() <= 0 {
		return ""
	}
	l := p.In(b.Zone)
	return l.Zoned(p.T("advice.span", "from", l.Date(e.Span.Start), "to", l.Date(e.Span.End.Add(-billing.Precision))), e.Span.End)
}

func moveTitle(p *ui.Page, b *book.Book, m advice.Move) string {
	what := string(m.Resources[0])
	if n := int64(len(m.Resources)); n > 1 {
		what = p.Quantity(exact.Int(n), b.Resource)
	}
	return p.T("advice.move", "what", what, "from", p.Name(m.From.Name), "to", p.Name(m.To.Name))
}

func moveResult(p *ui.Page, b *book.Book, m advice.Move) string {
	switch saving := m.Saving().Round(b.Currency.Places(), exact.HalfEven); saving.Sign() {
	case 1:
		return p.T("advice.saves", "amount", p.About(saving, b.Currency))
	case -1:
		return p.T("advice.costs", "amount", p.About(saving.Neg(), b.Currency))
	}
	return p.T("advice.same")
}

func moveSteps(p *ui.Page, b *book.Book, m advice.Move) []words.Step {
	change := func(n exact.Number) string {
		if n.Sign() > 0 {
			return "+" + p.About(n, b.Currency)
		}
		return p.About(n, b.Currency)
	}
	steps := []words.Step{{Label: p.T("pricing.bills"), Result: change(m.Bills.Neg())}}
	if m.Buy > 0 {
		steps = append(steps, words.Step{Label: p.T("advice.bought"), Sum: words.Units(p.Locale, b, m.To.ID, m.Buy), Result: change(m.Bought)})
	}
	if len(m.Ends) > 0 {
		steps = append(steps, words.Step{Label: p.T("advice.ended"), Result: change(m.Ended.Neg())})
	}
	if len(steps) == 1 {
		return nil
	}
	return append(steps, words.Step{Label: p.T("step.difference"), Result: change(m.Saving().Neg()), Strong: true})
}

// moveAssumptions is what must hold for the saving to be real, and what is given up for it.
func moveAssumptions(p *ui.Page, b *book.Book, m advice.Move) (all []string) {
	switch {
	case m.Buy > 0:
		all = append(all, p.T("advice.assume_units", "units", words.Units(p.Locale, b, m.To.ID, m.Buy), "most", p.Quantity(m.BreakEven().Floor(), m.To.Prepaid.Unit)))
	case m.To.Prepaid != nil:
		all = append(all, p.T("advice.assume_room"))
	}
	for _, sub := range m.Ends {
		all = append(all, p.T("advice.assume_end", "subscription", string(sub.ID), "date", p.For(b).Date(sub.ExpiresAt)))
	}
	if len(m.Resources) > 1 {
		all = append(all, p.T("advice.assume_all"))
	}
	var differing []string
	for _, f := range m.From.Features {
		if !slices.ContainsFunc(m.To.Features, func(g book.Feature) bool {
			return g.Name == f.Name && slices.EqualFunc(f.Values, g.Values, formula.Value.Equal)
		}) {
			differing = append(differing, words.Label(p.Locale, b, f.Name))
		}
	}
	if len(differing) > 0 {
		all = append(all, p.T("advice.features", "list", p.List(differing)))
	}
	return all
}

func moveBuyLink(b *book.Book, m advice.Move) string {
	return ui.Link("/buy", nil, "product", string(b.Product), "plan", string(m.To.ID), "region", string(m.Region), "units", strconv.FormatInt(m.Buy, 10))
}

// coveredCharges are those that the subscription made a difference to.
func coveredCharges(c advice.Coverage) (all []billing.ChargeID) {
	for _, period := range c.Periods {
		for _, line := range period.Lines {
			if !slices.Contains(all, line.Charge) {
				all = append(all, line.Charge)
			}
		}
	}
	slices.Sort(all)
	return all
}

// coverChart has a bar for each day, or month, with one of Cover.Sum's figures for each charge.
func coverChart(p *ui.Page, b *book.Book, c advice.Coverage, charges []billing.ChargeID, pick func(quantity, cost exact.Number) exact.Number) ui.Chart {
	l, chart := p.In(b.Zone), ui.Chart{Across: p.T("col.date")}
	for _, charge := range charges {
		chart.Series = append(chart.Series, words.Charge(l, b, charge))
	}
	cycle, label := calendar.Day, l.Date
	if b.Cycle == calendar.Month {
		cycle, label = calendar.Month, l.Month
	}
	for _, span := range cycle.Split(c.Span, b.Zone) {
		bar := ui.Bar{Label: label(span.Start), Tick: l.Day(span.Start)}
		for _, charge := range charges {
			bar.Values = append(bar.Values, pick(c.Sum(charge, span)))
		}
		chart.Bars = append(chart.Bars, bar)
	}
	return chart
}

func coverCostChart(p *ui.Page, b *book.Book, c advice.Coverage) ui.Chart {
	chart := coverChart(p, b, c, coveredCharges(c), func(_, cost exact.Number) exact.Number { return cost })
	chart.Title, chart.Height = p.T("cover.rival", "plan", p.Name(c.Rival.Name)), 140
	chart.Value = func(n exact.Number) string { return p.About(n, b.Currency) }
	chart.Axis = func(n exact.Number) string { return p.Tick(n, b.Currency) }
	return chart
}

func coverUsageChart(p *ui.Page, b *book.Book, c advice.Coverage, charge *book.Charge) ui.Chart {
	chart := coverChart(p, b, c, []billing.ChargeID{charge.ID}, func(quantity, _ exact.Number) exact.Number { return quantity })
	chart.Title, chart.Height, chart.Axis = p.Name(charge.Name), 90, p.Number
	chart.Colours = map[int]int{0: slices.Index(coveredCharges(c), charge.ID)} // As in the chart of costs.
	chart.Value = func(n exact.Number) string { return p.Quantity(n, charge.Unit) }
	return chart
}
