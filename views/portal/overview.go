// Package portal renders the pages of the customer portal.
package portal

import (
	"time"

	"meterbook/billing"
	"meterbook/billing/bill"
	"meterbook/billing/calendar"
	"meterbook/billing/checkout"
	"meterbook/billing/commitment"
	"meterbook/billing/exact"
	"meterbook/billing/explore"
	"meterbook/billing/forecast"
	"meterbook/billing/invoice"
	"meterbook/billing/subscription"
	"meterbook/views/ui"
)

// Overview is the summary on an account's start page.
type Overview struct {
	Spending []bill.Spend // Since the start of last month, and for 30 days at least.
	Forecast exact.Number // Of this month's usage, from its bills.
	Estimate explore.Estimate
	Latest   []bill.Summary
	Expiring []subscription.Subscription
	Unpaid   []invoice.Invoice // Oldest first, and only for an account on payment terms.
	// OpeningDebt is what such an account still owes from before it was imported.
	OpeningDebt invoice.Receivable

	AwaitedOrder checkout.Record // Zero unless one waits for a bank transfer.
	Commitments  []commitment.Progress
}

const chartDays = 30

// OverviewSince returns the start of the spending that an overview needs.
func OverviewSince(p *ui.Page) time.Time {
	charted := calendar.Month.At(p.Now.AddDate(0, 0, -chartDays-2), p.Zone).Start.AddDate(0, 0, -1)
	return calendar.Earlier(charted, forecast.Since(calendar.Month.At(p.Now, p.Zone)))
}

// forecast returns the month's forecast, raised to what has been billed and estimated: a new product's would be lower.
func (o Overview) forecast(month calendar.Period) exact.Number {
	soFar := o.spent(month)
	for _, b := range o.Estimate.Pending {
		soFar = soFar.Add(bill.Spend{Period: b.Period, Amount: b.Total}.In(month))
	}
	return exact.Max(o.Forecast, soFar)
}

// forecastNote says what the forecast is based on.
func (o Overview) forecastNote(p *ui.Page) string {
	if forecast.IsEarly(o.Spending, p.Now) {
		return p.T("overview.forecast_early")
	}
	return p.T("overview.forecast_note")
}

// runsOut is the day on which the balance will be spent, if that is within two years.
func runsOut(p *ui.Page) string {
	days, known := p.Outlook.DaysLeft()
	if !known || days > 730 || p.Account().Unspent() <= 0 {
		return ""
	}
	return p.Date(p.Now.In(p.Zone).AddDate(0, 0, int(days)))
}

func (o Overview) spent(days calendar.Period) exact.Number { return bill.Spent(o.Spending, days) }

func (o Overview) chart(p *ui.Page) ui.Chart {
	currency := p.Account().Currency
	c := ui.Chart{
		Title: p.T("overview.chart"), Across: p.T("col.date"), Height: 180, Colours: map[int]int{},
		Value: func(n exact.Number) string { return p.About(n, currency) },
		Axis:  func(n exact.Number) string { return p.Tick(n, currency) },
	}
	var products []billing.ProductID
	for i, s := range o.Latest {
		c.Colours[i] = p.ProductColour(s.Product)
		products = append(products, s.Product)
		c.Series = append(c.Series, p.Product(s.Product))
	}
	spends := map[billing.ProductID][]bill.Spend{}
	for _, s := range o.Spending {
		spends[s.Product] = append(spends[s.Product], s)
	}
	charted := calendar.Period{Start: p.Now.In(p.Zone).AddDate(0, 0, 1-chartDays), End: p.Now}
	for _, day := range calendar.Day.Split(charted, p.Zone) {
		date := day.Start.In(p.Zone).Format(time.DateOnly)
		bar := ui.Bar{
			Label: p.Date(day.Start), Tick: p.Day(day.Start),
			Link: ui.Link("/bills", nil, "from", date, "to", date), Values: make([]exact.Number, len(products)),
		}
		for i, product := range products {
			bar.Values[i] = bill.Spent(spends[product], day)
		}
		c.Bars = append(c.Bars, bar)
	}
	return c
}
