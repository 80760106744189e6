package budget

import (
	"fmt"
	"time"

	"meterbook/billing"
	"meterbook/billing/bill"
	"meterbook/billing/exact"
	"meterbook/billing/money"
	"meterbook/billing/notice"
)

// Alert is a notice that is due because some limit has been reached.
type Alert struct {
	Kind  notice.Kind
	Facts notice.Facts
	// Occasion is the key that keeps an alert from being sent twice. It includes the budget's amount, so a changed
	// budget alerts again.
	Occasion string
}

// Alerts returns every alert that the month has triggered, including those that were sent already.
func (s Standing) Alerts() (alerts []Alert) {
	add := func(kind notice.Kind, percent int64, figure exact.Number) {
		spent, err := money.Rounding{Places: money.Places, Mode: exact.HalfEven}.Round(figure)
		if err != nil {
			spent = money.Limit
		}
		facts := notice.Facts{
			Product: s.Product, Amount: s.Amount, Month: s.Name, Percent: percent, Spent: spent, Stops: s.Stop,
		}
		alerts = append(alerts, Alert{kind, facts, fmt.Sprintf("%q %s %s %d", s.Product, s.Name, s.Amount, percent)})
	}
	amount := s.Amount.Number()
	for _, percent := range s.Percents {
		if s.Spent.Cmp(amount.Percent(exact.Int(percent))) >= 0 {
			add(notice.BudgetReached, percent, s.Spent)
		}
	}
	// A forecast alert adds nothing once the customer has been told that the budget is spent.
	reportedSpent := len(alerts) > 0 && alerts[len(alerts)-1].Facts.Percent >= 100
	if s.Forecast && !reportedSpent && s.Expected.Cmp(amount) > 0 {
		add(notice.BudgetForecast, 0, s.Expected)
	}
	return alerts
}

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
