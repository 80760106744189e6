package live

import (
	"fmt"

	"meterbook/billing/budget"
	"meterbook/billing/explore"
	"meterbook/billing/notice"
)

// Alerts returns the notices that the account's quotas, included quantities and budgets call for, including those that
// were sent already.
func (u Usage) Alerts() (alerts []budget.Alert) {
	for _, g := range u.Gauges {
		for _, percent := range []int64{100, 80} { // Only the highest that has been reached.
			if !g.IsCredit() && g.Limit.Sign() > 0 && g.Reached(percent) {
				alerts = append(alerts, gaugeAlert(g, percent))
				break
			}
		}
	}
	for _, s := range u.Budgets {
		alerts = append(alerts, s.Alerts()...)
	}
	return alerts
}

func gaugeAlert(g explore.Gauge, percent int64) budget.Alert {
	alert := budget.Alert{Kind: notice.IncludedReached, Facts: notice.Facts{
		Product: g.Product, Plan: g.Plan, Meter: g.Meter, Charge: g.Charge,
		Percent: percent, Used: g.Used, Limit: g.Limit, Date: g.Span.End,
	}}
	if g.Resource != "" {
		alert.Facts.Name(g.Resource)
	}
	// A new quota or an upgrade alerts again, but not every resource that joins a pool.
	size := g.Bought
	if g.IsQuota() {
		alert.Kind = notice.QuotaReached
		size = g.Limit
	}
	when := fmt.Sprint(g.Span.Start.UnixMicro())
	if !g.Monthly { // What is included in each hour or day would otherwise alert every time.
		when = g.Span.Start.Format("2006-01")
	}
	alert.Occasion = fmt.Sprintf("%q %q %q %q %q %s %s %d", g.Product, g.Plan, g.Meter, g.Charge, g.Resource, when, size, percent)
	return alert
}
