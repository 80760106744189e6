// Package business holds the operator's revenue and balance figures. They add up many accounts, so they are exact
// numbers, which cannot overflow as amounts could.
package business

import (
	"time"

	"meterbook/billing"
	"meterbook/billing/exact"
	"meterbook/billing/money"
)

// Position is the operator's customers, balances and revenue in one currency.
type Position struct {
	Currency  money.Currency
	Customers int64
	Overdue   int64        // How many of the customers are overdue.
	Cash      exact.Number // Paid in and not yet spent.
	Credit    exact.Number // Granted and not yet spent.
	Debt      exact.Number // All negative balances, including those within a credit limit.
	// Recurring is the monthly price of the running subscriptions, after discount and before tax.
	Recurring exact.Number
	Ending    exact.Number // The part of Recurring that is set not to renew.
	Revenue   []Revenue
}

// Revenue is what a product's bills and orders came to in a month, after discount and before tax.
type Revenue struct {
	Month   time.Time // As MonthOf returns it.
	Product billing.ProductID
	Amount  exact.Number
}

// MonthOf returns the month that t falls in, in a zone, as the start of that month in UTC. That makes the months of
// products in different zones comparable.
func MonthOf(t time.Time, zone *time.Location) time.Time {
	year, month, _ := t.In(zone).Date()
	return time.Date(year, month, 1, 0, 0, 0, 0, time.UTC)
}

// Earned returns a month's revenue from one product, or from all if the product is empty.
func (p Position) Earned(month time.Time, product billing.ProductID) (sum exact.Number) {
	for _, r := range p.Revenue {
		if r.Month.Equal(month) && (product == "" || r.Product == product) {
			sum = sum.Add(r.Amount)
		}
	}
	return sum
}
