// Package budget compares a month's usage with a customer's budget, and decides which alerts are due.
package budget

import (
	"slices"
	"time"

	"meterbook/billing"
	"meterbook/billing/bill"
	"meterbook/billing/calendar"
	"meterbook/billing/exact"
	"meterbook/billing/forecast"
	"meterbook/billing/money"
)

// Budget is a monthly spending target. It sends alerts, and can stop service. It is stored as JSON, so the names of
// its fields are fixed.
type Budget struct {
	Product  billing.ProductID `json:"product,omitempty"` // Empty for the whole account.
	Amount   money.Amount      `json:"amount"`
	Percents []int64           `json:"percents,omitempty"` // The alert thresholds, in rising order.
	Forecast bool              `json:"forecast,omitempty"` // Also alert when the forecast exceeds the amount.
	Stop     bool              `json:"stop,omitempty"`     // Resources are not served once the amount has been spent.
}

// AnyStops reports whether one of some budgets can stop service.
func AnyStops(budgets []Budget) bool {
	return slices.ContainsFunc(budgets, func(b Budget) bool { return b.Stop })
}

const (
	maxPercents = 10
	maxPercent  = 1000
)

// Checked validates the budget, and returns it with its percentages sorted and without repeats.
func (b Budget) Checked() (Budget, error) {
	b.Percents = slices.Compact(slices.Sorted(slices.Values(b.Percents)))
	switch {
	case b.Amount <= 0:
		return b, billing.Invalidf("amount", "must be greater than zero")
	case len(b.Percents) > maxPercents:
		return b, billing.Invalidf("percents", "has more than %d entries", maxPercents)
	case slices.ContainsFunc(b.Percents, func(p int64) bool { return p < 1 || p > maxPercent }):
		return b, billing.Invalidf("percents", "must be from 1 to %d", maxPercent)
	}
	return b, nil
}

// Standing is a budget with one month's actual and forecast spending.
type Standing struct {
	Budget
	Month    calendar.Period
	Name     string // The month, like 2026-04.
	Spent    exact.Number
	Expected exact.Number // The forecast for the whole month.
}

// In measures the budget in the month that contains at. The spends must reach back to forecast.Since of that month.
func (b Budget) In(at time.Time, zone *time.Location, spends []bill.Spend, now time.Time) Standing {
	s := Standing{Budget: b, Month: calendar.Month.At(at, zone), Name: at.In(zone).Format("2006-01")}
	spends = b.own(spends)
	s.Spent = bill.Spent(spends, s.Month)
	s.Expected = s.Spent
	if s.Month.Contains(now) {
		s.Expected = forecast.Month(spends, s.Month, now)
	}
	return s
}

func (b Budget) own(spends []bill.Spend) []bill.Spend {
	return slices.DeleteFunc(slices.Clone(spends), func(s bill.Spend) bool { return !b.covers(s.Product) })
}

func (b Budget) covers(product billing.ProductID) bool {
	return b.Product == "" || b.Product == product
}

// With returns the standing with the usage that has no bill yet counted as spent.
func (s Standing) With(unbilled []bill.Spend) Standing {
	s.Spent = s.Spent.Add(bill.Spent(s.own(unbilled), s.Month))
	s.Expected = exact.Max(s.Expected, s.Spent)
	return s
}

// Stops reports whether the budget keeps a product's resources from being served.
func (s Standing) Stops(product billing.ProductID) bool {
	return s.Stop && s.covers(product) && s.Spent.Cmp(s.Amount.Number()) >= 0
}
