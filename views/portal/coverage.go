package portal

import (
	"slices"

	"meterbook/billing"
	"meterbook/billing/advice"
	"meterbook/billing/book"
	"meterbook/billing/calendar"
	"meterbook/billing/exact"
	"meterbook/views/ui"
	"meterbook/views/words"
)

// coveredCharges returns the charges that the subscription made a difference to.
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

// coverageChart has a bar for each day or month, with the quantity or the cost of each charge, as pick chooses.
func coverageChart(
	p *ui.Page, b *book.Book, c advice.Coverage, charges []billing.ChargeID,
	pick func(quantity, cost exact.Number) exact.Number,
) ui.Chart {
	l := p.In(b.Zone)
	chart := ui.Chart{Across: p.T("col.date")}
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

func coverageCostChart(p *ui.Page, b *book.Book, c advice.Coverage) ui.Chart {
	chart := coverageChart(p, b, c, coveredCharges(c), func(_, cost exact.Number) exact.Number { return cost })
	chart.Title = p.T("cover.rival", "plan", p.Name(c.Rival.Name))
	chart.Height = 140
	chart.Value = func(n exact.Number) string { return p.About(n, b.Currency) }
	chart.Axis = func(n exact.Number) string { return p.Tick(n, b.Currency) }
	return chart
}

func coverageUsageChart(p *ui.Page, b *book.Book, c advice.Coverage, charge *book.Charge) ui.Chart {
	chart := coverageChart(p, b, c, []billing.ChargeID{charge.ID}, func(quantity, _ exact.Number) exact.Number {
		return quantity
	})
	chart.Title = p.Name(charge.Name)
	chart.Height = 90
	chart.Axis = p.Number
	chart.Colours = map[int]int{0: slices.Index(coveredCharges(c), charge.ID)} // As in the chart of costs.
	chart.Value = func(n exact.Number) string { return p.Quantity(n, charge.Unit) }
	return chart
}
