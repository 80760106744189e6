// Package business holds the operator's figures. They add up many accounts, so
// they are exact numbers, which cannot overflow, and never amounts.
package business

import (
	"time"

	"meterbook/billing"
	"meterbook/billing/exact"
	"meterbook/billing/money"
)

// Position is the business in one currency.
type Position struct {
	Currency  money.Currency
	Customers int64
	Overdue   int64        // How many of them.
	Cash      exact.Number // Paid in and not yet spent.
	Credit    exact.Number // Granted and not yet spent.
	Debt      exact.Number // Of all that are below zero, also within a credit limit.
	// Recurring is the running subscriptions' price for a month, after discount and before tax.
	Recurring exact.Number
	Ending    exact.Number // The part of that which is set not to renew.
	Revenue   []Revenue
}

// Revenue is what a product's bills and orders came to in a month, after discount and before tax.
type Revenue struct {
	Month   time.Time // As MonthOf gives it.
	Product billing.ProductID
	Amount  exact.Number
}

// MonthOf names the month that a time has in a zone by the start of that month
// in UTC, so that products of different zones can stand side by side.
func MonthOf(t time.Time, zone *time.Location) time.Time {
	year, month, _ := t.In(zone).Date()
	return time.Date(year, month, 1, 0, 0, 0, 0, time.UTC)
}

// Earned adds up a month's revenue: of one product, or of all for none.
func (p Position) Earned(month time.Time, product billing.ProductID) (sum exact.Number) {
	for _, r := range p.Revenue {
		if r.Month.Equal(month) && (product == "" || r.Product == product) {
			sum = sum.Add(r.Amount)
		}
	}
	return sum
}
