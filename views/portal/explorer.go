package portal

import (
	"cmp"
	"slices"
	"strings"
	"time"

	"meterbook/billing"
	"meterbook/billing/calendar"
	"meterbook/billing/exact"
	"meterbook/billing/explore"
	"meterbook/billing/money"
	"meterbook/views/locale"
	"meterbook/views/ui"
	"meterbook/views/words"
)

// Explorer is an account's costs over some days.
type Explorer struct {
	Report   *explore.Report // Nil if the form is wrong.
	Estimate explore.Estimate
}

// ThoroughParameter is the query parameter that asks a page for the slow figures which it first left out.
const ThoroughParameter = "thorough"

// Limits on what is shown one by one. The rest are added up.
const (
	seriesInChart = 6
	groupsInTable = 100
	ordersListed  = 20
)

// linkWithDates returns a link that is filtered to the days that a span touches.
func linkWithDates(p *ui.Page, path string, span calendar.Period, pairs ...string) string {
	date := func(t time.Time) string { return t.In(p.Zone).Format(time.DateOnly) }
	return ui.Link(path, nil, append(pairs, "from", date(span.Start), "to", date(span.End.Add(-billing.Precision)))...)
}

// billsLink returns the link to the bills of a span, which need not be whole days.
func billsLink(p *ui.Page, span calendar.Period, pairs ...string) string {
	if !calendar.Day.At(span.Start, p.Zone).Start.Equal(span.Start) ||
		!calendar.Day.At(span.End, p.Zone).Start.Equal(span.End) {
		pairs = append(pairs, "since", span.Start.UTC().Format(time.RFC3339), "until", span.End.UTC().Format(time.RFC3339))
	}
	return linkWithDates(p, "/bills", span, pairs...)
}

func groupingName(p *ui.Page, by explore.Dimension) string {
	if by == explore.ByValue {
		_, label := soldDimensions(p)
		return label
	}
	return locale.Word(p.Locale, "col", by)
}

func groupingOptions(p *ui.Page) []ui.Option {
	all := []explore.Dimension{explore.ByProduct, explore.ByPlan, explore.ByResource, explore.ByRegion, explore.ByCharge}
	if dimensions, _ := soldDimensions(p); len(dimensions) > 0 {
		all = append(all, explore.ByValue)
	}
	return ui.Options(all, func(by explore.Dimension) ui.Option {
		return ui.Option{Value: string(by), Text: groupingName(p, by)}
	})
}

// groupName returns what a group is called and, where names repeat, its product.
func groupName(p *ui.Page, by explore.Dimension, g explore.Group) (name, product string) {
	switch {
	case g.Line != "":
		return words.AddedLine(p.Locale, g.Line), ""
	case by == explore.ByProduct:
		return p.Product(g.Product), ""
	case by == explore.ByRegion:
		for _, e := range soldProducts(p) {
			if region := e.Region(billing.RegionID(g.ID)); region != nil && g.ID != "" {
				return p.Name(region.Name), ""
			}
		}
		return cmp.Or(g.ID, p.T("explorer.no_region")), ""
	case by == explore.ByValue && g.ID == "":
		return p.T("explorer.no_value"), p.Product(g.Product)
	case by == explore.ByValue:
		return words.DimensionValue(p.Locale, p.Book(g.Product), billing.DimensionValue(g.ID)), p.Product(g.Product)
	case g.ID == "":
		return p.T("explorer.no_resource"), p.Product(g.Product)
	case by == explore.ByResource && g.Prepaid:
		return g.ID, words.Dotted(p.Product(g.Product), p.T("col.subscription"))
	case by == explore.ByResource:
		return g.ID, p.Product(g.Product)
	case by == explore.ByPlan || g.Prepaid:
		return words.Plan(p.Locale, p.Book(g.Product), billing.PlanID(g.ID)), p.Product(g.Product)
	}
	return words.Charge(p.Locale, p.Book(g.Product), billing.ChargeID(g.ID)), p.Product(g.Product)
}

// groupLink leads to a group's bills, or to its subscription.
func groupLink(p *ui.Page, r *explore.Report, g explore.Group) string {
	switch {
	case g.Prepaid && r.By == explore.ByResource:
		return ui.Path("/subscriptions", g.ID)
	case g.Prepaid:
		return "/orders"
	case g.Product == "":
		return ""
	case r.By == explore.ByValue && g.ID != "":
		return linkWithDates(p, "/usage", r.Span, "product", string(g.Product), "value", g.ID)
	case r.By == explore.ByPlan || r.By == explore.ByResource:
		return billsLink(p, r.Span, "product", string(g.Product), string(r.By), g.ID)
	}
	return billsLink(p, r.Span, "product", string(g.Product))
}

func explorerChart(p *ui.Page, r *explore.Report, rows []*explore.Row) ui.Chart {
	currency := p.Account().Currency
	c := ui.Chart{
		Title: locale.Word(p.Locale, "explorer.chart", r.Step), Across: p.Zoned(p.T("col.period"), r.Span.Start),
		Height: 220, Colours: map[int]int{},
		Value: func(n exact.Number) string { return p.About(n, currency) },
		Axis:  func(n exact.Number) string { return p.Tick(n, currency) },
	}
	var series [][]money.Amount
	add := func(name string, amounts []money.Amount) (added bool) {
		added = slices.ContainsFunc(amounts, func(a money.Amount) bool { return a != 0 })
		if added {
			c.Series = append(c.Series, name)
			series = append(series, amounts)
		}
		return added
	}
	for len(rows) > 0 && len(series) < seriesInChart {
		name, product := groupName(p, r.By, rows[0].Group)
		if r.By == explore.ByResource || r.Product != "" {
			product = ""
		}
		if add(words.Dotted(name, product), rows[0].Billed) && r.By == explore.ByProduct && rows[0].Product != "" {
			c.Colours[len(series)-1] = p.ProductColour(rows[0].Product)
		}
		rows = rows[1:]
	}
	add(p.T("explorer.others"), r.Sum(rows).Billed)
	add(p.T("explorer.estimate"), r.Estimated)
	for i, period := range r.Bars {
		bar := ui.Bar{
			Label: p.Date(period.Start), Tick: p.Day(period.Start),
			Link: billsLink(p, period, "product", string(r.Product)),
		}
		switch r.Step {
		case calendar.Hour:
			bar.Label = p.Stamp(period.Start)
			bar.Tick += " " + p.Clock(period.Start)
		case calendar.Month:
			bar.Label = p.Month(period.Start)
			bar.Tick = period.Start.In(p.Zone).Format("2006-01")
		}
		for _, amounts := range series {
			bar.Values = append(bar.Values, amounts[i].Number())
		}
		c.Bars = append(c.Bars, bar)
	}
	return c
}

func approximate(p *ui.Page, a money.Amount) string { return p.About(a.Number(), p.Account().Currency) }

// growth is how a row differs from the range before, in money and, if it can be, in per cent.
func growth(p *ui.Page, row *explore.Row) (amount, percent string) {
	change := row.Total - row.Previous
	sign := "+"
	if change < 0 {
		change = -change
		sign = "−"
	}
	if approximate(p, change) == approximate(p, 0) {
		return approximate(p, 0), ""
	}
	if row.Previous > 0 {
		percent = p.Percent(change.Number(), row.Previous.Number())
		if !strings.HasPrefix(percent, "<") {
			percent = sign + percent
		}
	}
	return sign + approximate(p, change), percent
}

// focusMonths returns the months since the account was created, in the invoices' time zone, latest first.
func focusMonths(p *ui.Page) []ui.Option {
	l := p.In(p.Catalog.Zone(p.Account().Currency))
	months := calendar.Month.Split(calendar.Period{Start: p.Account().CreatedAt, End: p.Now.Add(billing.Precision)}, l.Zone)
	slices.Reverse(months)
	return ui.Options(months, func(m calendar.Period) ui.Option {
		return ui.Option{Value: m.Start.In(l.Zone).Format("2006-01"), Text: l.Month(m.Start)}
	})
}
