package budget

import (
	"fmt"
	"slices"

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
	// Higher has the occasions of the budget's higher thresholds. Once one of those is sent, this alert is no news.
	Higher []string
}

// Alerts returns the alerts of the highest threshold that the month has reached and of its forecast, even if they were
// sent already.
func (s Standing) Alerts() (alerts []Alert) {
	add := func(kind notice.Kind, percent int64, figure exact.Number) {
		spent, err := money.Rounding{Places: money.Places, Mode: exact.HalfEven}.Round(figure)
		if err != nil {
			spent = money.Limit
		}
		facts := notice.Facts{
			Product: s.Product, Amount: s.Amount, Month: s.Name, Percent: percent, Spent: spent, Stops: s.Stop,
		}
		alert := Alert{Kind: kind, Facts: facts, Occasion: s.occasion(percent)}
		for _, other := range s.Percents {
			if kind == notice.BudgetReached && other > percent {
				alert.Higher = append(alert.Higher, s.occasion(other))
			}
		}
		alerts = append(alerts, alert)
	}
	amount := s.Amount.Number()
	for _, percent := range slices.Backward(s.Percents) {
		if s.Spent.Cmp(amount.Percent(exact.Int(percent))) >= 0 {
			add(notice.BudgetReached, percent, s.Spent)
			break
		}
	}
	// A forecast alert adds nothing once the customer has been told that the budget is spent.
	reportedSpent := len(alerts) > 0 && alerts[0].Facts.Percent >= 100
	if s.Forecast && !reportedSpent && s.Expected.Cmp(amount) > 0 {
		add(notice.BudgetForecast, 0, s.Expected)
	}
	return alerts
}

func (s Standing) occasion(percent int64) string {
	return fmt.Sprintf("%q %s %s %d", s.Product, s.Name, s.Amount, percent)
}
