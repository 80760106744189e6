// Package budget decides when an account is told how its month's usage stands against a sum that it chose.
package budget

import (
	"fmt"
	"slices"
	"time"

	"meterbook/billing"
	"meterbook/billing/bill"
	"meterbook/billing/calendar"
	"meterbook/billing/exact"
	"meterbook/billing/forecast"
	"meterbook/billing/money"
	"meterbook/billing/notice"
)

// Budget is stored as JSON, so the names of its fields are fixed. It stops nothing.
type Budget struct {
	Product  billing.ProductID `json:"product,omitempty"` // Empty for the whole account.
	Amount   money.Amount      `json:"amount"`
	Percents []int64           `json:"percents,omitempty"` // Rising.
	Forecast bool              `json:"forecast,omitempty"`
}

const (
	maxPercents = 10
	maxPercent  = 1000
)

// Checked returns the budget with its percentages in order, unless something is wrong with it.
func (b Budget) Checked() (Budget, error) {
	b.Percents = slices.Compact(slices.Sorted(slices.Values(b.Percents)))
	switch {
	case b.Amount <= 0:
		return b, billing.Invalidf("amount", "must be above zero")
	case len(b.Percents) > maxPercents:
		return b, billing.Invalidf("percents", "has more than %d entries", maxPercents)
	case slices.ContainsFunc(b.Percents, func(p int64) bool { return p < 1 || p > maxPercent }):
		return b, billing.Invalidf("percents", "must be from 1 to %d", maxPercent)
	}
	return b, nil
}

// Standing is a budget in one month.
type Standing struct {
	Budget
	Month    calendar.Period
	Name     string // Of the month, like 2026-04.
	Spent    exact.Number
	Expected exact.Number // By the month's end.
}

// In measures the month that has a time in a zone. The spends are those from forecast.Since of that month.
func (b Budget) In(at time.Time, zone *time.Location, spends []bill.Spend, now time.Time) Standing {
	s := Standing{Budget: b, Month: calendar.Month.At(at, zone), Name: at.In(zone).Format("2006-01")}
	spends = slices.DeleteFunc(slices.Clone(spends), func(spend bill.Spend) bool { return b.Product != "" && spend.Product != b.Product })
	for _, spend := range spends {
		s.Spent = s.Spent.Add(spend.In(s.Month))
	}
	if s.Expected = s.Spent; s.Month.Contains(now) {
		s.Expected = forecast.Month(spends, s.Month, now)
	}
	return s
}

// Alert is a notice that a month calls for.
type Alert struct {
	Kind  notice.Kind
	Facts notice.Facts
	// Occasion is the same each time that the alert is due. It has the amount, so a new budget warns afresh.
	Occasion string
}

// Alerts returns all that the month has reached, whether or not they have been sent.
func (s Standing) Alerts() (alerts []Alert) {
	add := func(kind notice.Kind, percent int64, figure exact.Number) {
		spent, err := money.Rounding{Places: money.Places, Mode: exact.HalfEven}.Round(figure)
		if err != nil {
			spent = money.Limit
		}
		facts := notice.Facts{Product: s.Product, Amount: s.Amount, Month: s.Name, Percent: percent, Spent: spent}
		alerts = append(alerts, Alert{kind, facts, fmt.Sprintf("%q %s %s %d", s.Product, s.Name, s.Amount, percent)})
	}
	amount := s.Amount.Number()
	for _, percent := range s.Percents {
		if s.Spent.Cmp(amount.Percent(exact.Int(percent))) >= 0 {
			add(notice.BudgetReached, percent, s.Spent)
		}
	}
	// A forecast is no news to someone who has just been told that the budget is spent.
	told := len(alerts) > 0 && alerts[len(alerts)-1].Facts.Percent >= 100
	if s.Forecast && !told && s.Expected.Cmp(amount) > 0 {
		add(notice.BudgetForecast, 0, s.Expected)
	}
	return alerts
}
