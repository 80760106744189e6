// Package portal renders the pages that customers see.
package portal

import (
	"slices"
	"time"

	"meterbook/billing"
	"meterbook/billing/bill"
	"meterbook/billing/calendar"
	"meterbook/billing/exact"
	"meterbook/billing/subscription"
	"meterbook/views/ui"
)

// Overview is where an account stands.
type Overview struct {
	Spending []bill.Spend // Since the start of last month, and for 30 days at least.
	Latest   []bill.Summary
	Expiring []subscription.Subscription
}

const chartDays = 30

// OverviewSince is how far back an overview looks.
func OverviewSince(p *ui.Page) time.Time {
	return calendar.Month.At(p.Now.AddDate(0, 0, -chartDays-2), p.Zone).Start.AddDate(0, 0, -1)
}

func (o Overview) spent(days calendar.Period) (sum exact.Number) {
	for _, s := range o.Spending {
		sum = sum.Add(s.In(days))
	}
	return sum
}

func (o Overview) chart(p *ui.Page) ui.Chart {
	currency := p.Account().Currency
	c := ui.Chart{
		Title: p.T("overview.chart"), Across: p.T("col.date"), Height: 180,
		Value: func(n exact.Number) string { return p.About(n, currency) },
		Axis:  func(n exact.Number) string { return p.Tick(n, currency) },
	}
	var products []billing.ProductID
	for _, s := range o.Latest {
		products, c.Series = append(products, s.Product), append(c.Series, p.Product(s.Product))
	}
	for _, day := range calendar.Day.Split(calendar.Period{Start: p.Now.AddDate(0, 0, -chartDays), End: p.Now}, p.Zone) {
		date := day.Start.In(p.Zone).Format(time.DateOnly)
		bar := ui.Bar{Label: p.Date(day.Start), Tick: p.Day(day.Start), Link: ui.Link("/bills", nil, "from", date, "to", date), Values: make([]exact.Number, len(products))}
		for _, s := range o.Spending {
			if i, part := slices.Index(products, s.Product), s.In(day); i >= 0 && !part.IsZero() {
				bar.Values[i] = bar.Values[i].Add(part)
			}
		}
		c.Bars = append(c.Bars, bar)
	}
	return c
}
