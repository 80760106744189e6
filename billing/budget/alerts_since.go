package budget

import (
	"time"

	"meterbook/billing"
	"meterbook/billing/bill"
)

// AlertsSince returns the alerts that new bills can have triggered, given the start of their earliest period. That can
// be in the previous month, whose last bill is issued in this one.
func (b Budget) AlertsSince(earliest time.Time, zone *time.Location, spends []bill.Spend, now time.Time) []Alert {
	current := b.In(now, zone, spends, now)
	if !earliest.Before(current.Month.Start) {
		return current.Alerts()
	}
	previous := b.In(current.Month.Start.Add(-billing.Precision), zone, spends, now)
	return append(previous.Alerts(), current.Alerts()...)
}
