package payment

import (
	"time"

	"meterbook/billing"
	"meterbook/billing/money"
)

const (
	// ChargeTimeout is how long a pending card charge can keep an account from becoming overdue, or a renewal from
	// failing.
	ChargeTimeout = time.Hour
	// retryDelay is the wait after a failed charge.
	retryDelay = 24 * time.Hour
	// maxFailures in a row pause automatic top-ups and the retries of a debt.
	maxFailures = 3
)

// Source is what Stripe needs to charge a card.
type Source struct {
	Customer Ref `json:"customer"`
	Method   Ref `json:"method"`
}

// Instrument is a card that is saved at Stripe.
type Instrument struct {
	Source
	Brand string `json:"brand"`
	Last4 string `json:"last4"`
	Month int64  `json:"month"`
	Year  int64  `json:"year"`
}

// AutoTopUp charges an amount whenever the balance is below a threshold. The zero value is off.
type AutoTopUp struct {
	Below  money.Amount `json:"below"`
	Amount money.Amount `json:"amount"`
}

// Card is an account's saved card, with the state of its automatic charges. It is stored as JSON, so the names are
// fixed.
type Card struct {
	Instrument
	SavedBy  ID        `json:"saved_by"` // The payment that holds the consent.
	AgreedBy string    `json:"agreed_by"`
	AgreedAt time.Time `json:"agreed_at"`
	Auto     AutoTopUp `json:"auto"`

	// Charge is the pending charge. It is kept when the card is removed, so that there are never two at once.
	Charge    ID        `json:"charge"`
	WaitUntil time.Time `json:"wait_until"` // When the pending charge times out.
	Failures  int       `json:"failures"`   // In a row.
	RestUntil time.Time `json:"rest_until"` // The earliest retry after a failure.
	Paused    bool      `json:"paused"`
}

// IsSaved reports whether the account has a saved card.
func (c Card) IsSaved() bool { return c.Method != "" }

// IsAwaited reports whether a charge is pending and has not timed out.
func (c Card) IsAwaited(now time.Time) bool {
	return c.IsSaved() && c.Charge != 0 && now.Before(c.WaitUntil)
}

// Need returns why and how much to charge the card for an account's balance. The amount is zero if nothing is
// needed. A new debt is always charged. An automatic top-up or an existing debt waits while the card is paused or
// has just failed.
func (c Card) Need(a billing.Account, now time.Time) (Purpose, money.Amount) {
	var topUp money.Amount
	ready := !c.Paused && !now.Before(c.RestUntil)
	if ready && c.Auto.IsDue(a) {
		topUp = max(c.Auto.Amount, c.Auto.Below-a.Unspent())
	}
	if a.Owed() > 0 && (ready || !a.IsOverdue()) {
		return Debt, max(a.Owed(), topUp)
	}
	return Threshold, topUp
}

// IsDue reports whether automatic top-up is on and the account's balance, less its unbilled usage, is below its
// threshold. An account on payment terms keeps no balance to top up.
func (t AutoTopUp) IsDue(a billing.Account) bool {
	return t.Amount > 0 && !a.HasTerms() && a.BeforeRounding().Unspent() < t.Below
}

// Fail records a failed charge. It delays the next try, and pauses the card if retrying cannot help.
func (c *Card) Fail(why Failure, now time.Time) {
	c.Failures++
	c.RestUntil = now.Add(retryDelay)
	c.Paused = c.Paused || c.Failures >= maxFailures || why == NeedsCustomer
}

// Resume clears the card's failures and ends its pause.
func (c *Card) Resume() {
	c.Failures = 0
	c.RestUntil = time.Time{}
	c.Paused = false
}
