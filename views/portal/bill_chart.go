package portal

import (
	"slices"

	"meterbook/billing/calendar"
	"meterbook/billing/exact"
	"meterbook/billing/rating"
	"meterbook/views/locale"
	"meterbook/views/ui"
	"meterbook/views/words"
)

// chart draws a line's quantity through its period. The caption says how the bars relate to that quantity.
func (b Bill) chart(p *ui.Page, line rating.Line) (c ui.Chart, caption string) {
	prices, charge := rating.ChargeOf(b.Book, line)
	if charge == nil {
		return c, ""
	}
	title := words.LineName(p.Locale, b.Book, line)
	l := p.In(b.Book.Zone)
	values := rating.Chart(b.Book, line)
	// The bars would take a meter that has no series for zero.
	lacksSeries := func(r rating.Reading) bool {
		return len(r.Series) == 0 && !r.Value.IsZero() && slices.Contains(charge.Quantity.Uses, prices.Meter(r.Meter).Index)
	}
	if slices.ContainsFunc(line.Working.Readings, lacksSeries) ||
		!slices.ContainsFunc(values, func(n exact.Number) bool { return !n.IsZero() }) {
		return c, ""
	}
	c = ui.Chart{
		Title: p.T("bill.chart", "charge", title), Across: l.Zoned(p.T("col.time"), b.Statement.Period.Start),
		Series: []string{title}, Height: 110, Axis: p.Number,
		Value: func(n exact.Number) string { return p.Quantity(n, charge.Unit) },
	}
	slots := rating.Slots(b.Book, b.Statement.Period)
	name := l.Clock
	if b.Book.Cycle == calendar.Month {
		name = l.Day
	}
	for i, value := range values {
		c.Bars = append(c.Bars, ui.Bar{
			Label: name(slots[i].Start), Tick: name(slots[i].Start), Values: []exact.Number{value},
		})
	}
	return c, p.Sentences(
		locale.Word(p.Locale, "bill.bar", b.Book.Cycle),
		p.T("bill.bars."+relation(line.Quantity, values, slots), "quantity", c.Value(line.Quantity)))
}

// relation says whether a quantity is the sum, the highest or the mean of its bars. It compares the figures, since a
// formula can mix any meters.
func relation(quantity exact.Number, bars []exact.Number, slots []calendar.Period) string {
	const places = 12 // Long fractions have been rounded, each on its own.
	whole := calendar.Period{Start: slots[0].Start, End: slots[len(slots)-1].End}.Length()
	var sum, highest, mean exact.Number
	for i, bar := range bars {
		bar = bar.Round(2*places, exact.HalfEven)
		sum = sum.Add(bar)
		highest = exact.Max(highest, bar)
		mean = mean.Add(bar.Mul(exact.Ratio(int64(slots[i].Length()), int64(whole))))
	}
	is := func(n exact.Number) bool { return n.Sub(quantity).Round(places, exact.Down).IsZero() }
	switch {
	case is(sum):
		return "sum"
	case is(highest):
		return "highest"
	case is(mean):
		return "mean"
	}
	return "other"
}
