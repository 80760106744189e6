// Package admin renders the pages of the admin console.
package admin

import (
	"slices"
	"time"

	"meterbook/billing"
	"meterbook/billing/business"
	"meterbook/billing/exact"
	"meterbook/billing/notice"
	"meterbook/billing/operations"
	"meterbook/billing/overdue"
	"meterbook/views/ui"
)

// Dashboard is the business in each currency, and what needs attention.
type Dashboard struct {
	Start         Start
	Positions     []business.Position
	Counts        RenewalCounts
	Expiring      int64     // Subscriptions that end within a week, or have ended and are not yet released.
	Stuck         int64     // Periods whose settlement failed.
	WithoutSeller int64     // Invoices that show no seller.
	RejectedAt    time.Time // When an event was last rejected.
	Pauses        []overdue.Pause
	Restore       operations.Restore
	Unread        []notice.Notice
}

// A year is charted, and its last months are also a table.
const (
	chartMonths = 12
	tableMonths = 3
)

// DashboardMonths returns the months whose revenue is shown. The last is the current one.
func DashboardMonths(p *ui.Page) (months []time.Time) {
	for back := chartMonths - 1; back >= 0; back-- {
		months = append(months, business.MonthOf(p.Now, p.Zone).AddDate(0, -back, 0))
	}
	return months
}

// tasks link to what the staff should look at.
func (d Dashboard) tasks(p *ui.Page) (links []ui.Crumb) {
	add := func(count int64, text, link string) {
		if count > 0 {
			links = append(links, ui.Crumb{Text: text, Link: link})
		}
	}
	if !d.Restore.At.IsZero() && d.Restore.ReviewedAt.IsZero() {
		links = append(links, ui.Crumb{Text: p.T("restore.task"), Link: "/admin/restore"})
	}
	links = append(links, pauseTasks(p, d.Pauses)...)
	if d.settingUp(p) {
		links = append(links, ui.Crumb{Text: p.T("dashboard.start"), Link: "/admin/start"})
	}
	sellerLink := "/admin/start" // Only an owner can open the form.
	if p.User.Role == billing.Owner {
		sellerLink = "/admin/seller"
	}
	add(d.WithoutSeller, p.N("dashboard.without_seller", d.WithoutSeller), sellerLink)
	if d.RejectedAt.After(p.Now.Add(-24 * time.Hour)) {
		links = append(links, ui.Crumb{Text: p.T("dashboard.rejected"), Link: "/admin/events/refused"})
	}
	add(d.Stuck, p.N("dashboard.stuck", d.Stuck), "/admin/operations")
	add(d.Counts.Overdue, p.N("dashboard.overdue", d.Counts.Overdue), "/admin/overdue")
	add(d.Counts.Failing, p.N("dashboard.failing", d.Counts.Failing), "/admin/renewals?tab="+FailedTab)
	add(d.Expiring, p.N("dashboard.expiring", d.Expiring), "/admin/renewals?within=7")
	return links
}

// settingUp reports whether the first-run checklist is unfinished. A business that has
// revenue is past it, even if it left a step out.
func (d Dashboard) settingUp(p *ui.Page) bool {
	earning := slices.ContainsFunc(d.Positions, func(pos business.Position) bool { return len(pos.Revenue) > 0 })
	return !earning && !d.Start.isFinished(p)
}

func productsEarning(p *ui.Page, pos business.Position) (products []billing.ProductID) {
	earning := map[billing.ProductID]bool{}
	for _, r := range pos.Revenue {
		earning[r.Product] = true
	}
	for _, e := range p.Catalog.Current(p.Now) {
		if earning[e.Product] {
			products = append(products, e.Product)
		}
	}
	return products
}

func earnedOver(pos business.Position, months []time.Time, product billing.ProductID) (sum exact.Number) {
	for _, month := range months {
		sum = sum.Add(pos.Earned(month, product))
	}
	return sum
}

func revenueChart(p *ui.Page, pos business.Position) ui.Chart {
	products := productsEarning(p, pos)
	c := ui.Chart{
		Title: p.T("dashboard.chart", "currency", string(pos.Currency)), Across: p.T("dashboard.month"), Height: 140,
		Colours: map[int]int{},
		Value:   func(n exact.Number) string { return p.About(n, pos.Currency) },
		Axis:    func(n exact.Number) string { return p.Tick(n, pos.Currency) },
	}
	for i, product := range products {
		c.Series = append(c.Series, p.Product(product))
		c.Colours[i] = p.ProductColour(product)
	}
	for _, month := range DashboardMonths(p) {
		bar := ui.Bar{Label: p.In(time.UTC).Month(month), Tick: p.In(time.UTC).ShortMonth(month)}
		for _, product := range products {
			bar.Values = append(bar.Values, pos.Earned(month, product))
		}
		c.Bars = append(c.Bars, bar)
	}
	return c
}
