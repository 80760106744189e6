package billing

import (
	"net/mail"
	"strings"
	"time"

	"meterbook/billing/exact"
	"meterbook/billing/money"
)

// Account is a customer.
type Account struct {
	ID        AccountID
	Name      string
	Email     Email
	Currency  money.Currency
	Language  Language // Used for mail to users who have not chosen their own.
	Address   string   // The postal address on its documents.
	Country   Country
	TaxID     string
	CreatedAt time.Time
	ClosedAt  time.Time // Zero while it is open.
	ErasedAt  time.Time // When its personal data was erased, if it has been.

	Terms AccountRates // The discount, tax rate and tax category in force.
	// TaxCategory is set if its tax rate and category are its own. If it is empty, the tax rules decide both.
	TaxCategory TaxCategory
	PaymentDays int          // How long after its issue an invoice is due; zero if the account pays in advance.
	CreditLimit money.Amount // How far below zero it may go without being overdue.
	Threshold   money.Amount // The customer's own low-balance threshold; zero for none.
	Raised      []RaisedLimit

	Cash     money.Amount // Negative while it is in debt.
	Credit   money.Amount
	Standing Standing
	Arrears  Arrears
	// Unbilled is the price of the usage that is stored but not billed. It is zero unless it has been worked out.
	Unbilled money.Amount
}

// IsClosed reports whether the account has been closed, and not reopened.
func (a Account) IsClosed() bool { return !a.ClosedAt.IsZero() }

// IsErased reports whether the account's personal data has been erased.
func (a Account) IsErased() bool { return !a.ErasedAt.IsZero() }

// CheckOpen refuses a closed account.
func (a Account) CheckOpen() error {
	if a.IsClosed() {
		return ErrAccountClosed
	}
	return nil
}

// ErrAccountClosed refuses a sign-in, a change or an event for a closed account.
var ErrAccountClosed = Refuse(Because(AccountClosed, "the account is closed"))

// Balance is cash and credit together.
func (a Account) Balance() money.Amount { return a.Cash + a.Credit }

// Unspent is the balance less the unbilled usage.
func (a Account) Unspent() money.Amount { return a.Balance() - a.Unbilled }

// Available is how much more the account can use before it has no funds. It means nothing if the account is
// unlimited.
func (a Account) Available() money.Amount { return a.Unspent() + a.debtLimit() }

// IsOverdue reports whether the account has been found overdue, and has not paid since.
func (a Account) IsOverdue() bool { return !a.Standing.OverdueSince.IsZero() }

// Owed is the smallest payment that brings the balance back within the credit limit, and settles the invoices that are
// past due. It is zero if it would pay only for the rounding of invoices.
func (a Account) Owed() money.Amount {
	owed := min(a.Arrears.PastDue, a.Debt())
	if !a.IsUnlimited() {
		owed = max(owed, a.Debt()-a.debtLimit())
	}
	if owed <= a.Standing.Rounding {
		return 0
	}
	return owed
}

// BeforeRounding returns the account with what the rounding of its invoices has taken put back. Warnings, stops and
// automatic top-ups go by it, so that rounding alone causes none.
func (a Account) BeforeRounding() Account {
	a.Cash += a.Standing.Rounding
	a.Standing.Rounding = 0
	return a
}

// Standing is an account's dunning state: which warnings it has had, and since when it is overdue.
type Standing struct {
	LowMark         money.Amount // The balance that its next bills are expected to need.
	WarnedLow       bool         // It has been warned that its balance is below LowMark.
	WarnedThreshold bool         // It has been warned that its balance is below its own threshold.
	OverdueSince    time.Time
	RemindedAt      time.Time    // Zero until the account has been told of its debt.
	PausedUntil     time.Time    // The end of the latest pause of collections, its own or everyone's.
	RestartedAt     time.Time    // When its deadlines last restarted after a pause.
	Rounding        money.Amount // What the rounding of its invoices has taken from the balance, and not given back.
}

// IsPaused reports whether collections are paused for the account at a time.
func (s Standing) IsPaused(at time.Time) bool { return at.Before(s.PausedUntil) }

// RaisedLimit lifts one limit of one plan for one account.
type RaisedLimit struct {
	Product ProductID    `json:"product"`
	Plan    PlanID       `json:"plan"`
	Name    string       `json:"name"` // An attribute, or MaxResourcesLimit.
	Value   exact.Number `json:"value"`
}

// MaxResourcesLimit names the limit on the number of resources.
const MaxResourcesLimit = "max_resources"

// Email is an e-mail address in lower case, without a display name.
type Email string

// ParseEmail reads an e-mail address without a display name. Its error names the given field.
func ParseEmail(field, text string) (Email, error) {
	text = strings.TrimSpace(text)
	if err := CheckName(field, text); err != nil {
		return "", err
	}
	if address, err := mail.ParseAddress(text); err != nil || address.Address != text {
		return "", Invalidf(field, "must be an e-mail address like name@example.com")
	}
	return Email(strings.ToLower(text)), nil
}
