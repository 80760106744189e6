package billing

import (
	"time"

	"meterbook/billing/money"
)

// MaxPaymentDays is the longest that payment terms can be.
const MaxPaymentDays = 365

// Arrears is how an account stands with what it has bought on payment terms.
type Arrears struct {
	// PastDue is the payment that settles every invoice whose due date has passed.
	PastDue money.Amount
	// Carried is the debt that the account had when its terms ended. It counts as a credit limit until CarriedUntil, so
	// that what was bought on terms keeps its due date.
	Carried      money.Amount
	CarriedUntil time.Time
}

// HasTerms reports whether the account pays in arrears, by invoice.
func (a Account) HasTerms() bool { return a.PaymentDays > 0 }

// HasDueDates reports whether an invoice's due date can make the account overdue.
func (a Account) HasDueDates() bool { return a.HasTerms() || a.Arrears.Carried > 0 }

// IsUnlimited reports whether the account can use and buy any amount on account.
func (a Account) IsUnlimited() bool { return a.HasTerms() && a.CreditLimit == 0 }

// HasFunds reports whether the account can use more, given its unbilled usage.
func (a Account) HasFunds() bool { return a.IsUnlimited() || a.Available() > 0 }

// Debt is how far the balance is below zero.
func (a Account) Debt() money.Amount { return max(0, -a.Balance()) }

// OrderLimit is how far below zero an order may take the balance.
func (a Account) OrderLimit() money.Amount {
	switch {
	case a.IsUnlimited():
		return money.Limit
	case a.HasTerms():
		return a.CreditLimit
	}
	return 0
}

// debtLimit is how far below zero the balance may go, unless the account is unlimited.
func (a Account) debtLimit() money.Amount { return max(a.CreditLimit, a.Arrears.Carried) }
