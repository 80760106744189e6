package invoice

import (
	"time"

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
