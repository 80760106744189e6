package invoice

import (
	"slices"
	"time"

	"meterbook/billing"
	"meterbook/billing/calendar"
	"meterbook/billing/exact"
	"meterbook/billing/money"
)

// Status says how far an invoice has been paid.
type Status string

// The statuses. A credit note is always paid.
const (
	Paid    Status = "paid"
	Open    Status = "open"
	Overdue Status = "overdue"
)

// Receivable is what remains to be paid of an invoice. Unlike the rest of an invoice, it follows the ledger.
type Receivable struct {
	Status    Status
	AmountDue money.Amount
	// PayBy is when an unpaid invoice becomes overdue. That is its DueAt, unless the account was given payment terms after
	// the invoice was issued. It is zero if neither has terms: the account's balance then decides.
	PayBy time.Time
}

// WithTerms returns the invoice with the due date of some payment terms, counted in its zone from its issue.
func (v Invoice) WithTerms(paymentDays int) Invoice {
	v.PaymentDays = paymentDays
	v.DueAt = v.IssuedAt
	if paymentDays > 0 {
		v.DueAt = v.IssuedAt.In(v.Location()).AddDate(0, 0, paymentDays).UTC()
	}
	return v
}

// Filter narrows a list of invoices. What is zero does not narrow it.
type Filter struct {
	Account billing.AccountID
	Month   time.Time // The start of the month in UTC, whatever the invoices' zones.
	Status  Status
	Unpaid  bool // Only those that are open or overdue.
}

// ParseFilter reads a month like 2026-04 and a status. Either may be empty.
func ParseFilter(month, status string) (f Filter, err error) {
	f.Status = Status(status)
	if !slices.Contains([]Status{"", Paid, Open, Overdue}, f.Status) {
		return Filter{}, billing.Invalidf("status", "must be paid, open or overdue")
	}
	if month != "" {
		f.Month, err = ParseMonth(month)
	}
	return f, err
}

// ParseMonth reads a month like 2026-04, and returns its start in UTC.
func ParseMonth(text string) (time.Time, error) {
	month, err := time.Parse("2006-01", text)
	if err != nil || month.IsZero() {
		return time.Time{}, billing.Invalidf("month", "must be a month like 2026-04")
	}
	return month, nil
}

// PeriodEnds returns the span in which the periods of the month's invoices end.
func (f Filter) PeriodEnds() calendar.Period {
	return calendar.Period{Start: f.Month.Add(zoneSlack), End: f.Month.AddDate(0, 1, 0).Add(zoneSlack)}
}

// CurrencyTotal adds up the invoices of one currency. They are of many accounts, so an amount might overflow.
type CurrencyTotal struct {
	Currency money.Currency
	Count    int64
	Total    exact.Number // With the credit notes taken off.
	Due      exact.Number
	Overdue  exact.Number // The part of Due that is on overdue invoices.
}
