package payment

import (
	"time"

	"meterbook/billing"
	"meterbook/billing/money"
)

const (
	// Patience is how long being overdue, or a failed renewal, waits for a charge.
	Patience = time.Hour
	// rest follows a failure, and maxFailures of them in a row pause the card's repeated charges.
	rest        = 24 * time.Hour
	maxFailures = 3
)

// Source is what Stripe needs to charge a card.
type Source struct {
	Customer Ref `json:"customer"`
	Method   Ref `json:"method"`
}

// Instrument is a card that Stripe keeps.
type Instrument struct {
	Source
	Brand string `json:"brand"`
	Last4 string `json:"last4"`
	Month int64  `json:"month"`
	Year  int64  `json:"year"`
}

// AutoTopUp adds an amount whenever the balance is under a mark. Zero is off.
type AutoTopUp struct {
	Below  money.Amount `json:"below"`
	Amount money.Amount `json:"amount"`
}

// Card is an account's saved card, and how charging it has gone. It is stored
// as JSON, so the names are fixed.
type Card struct {
	Instrument
	SavedBy  ID        `json:"saved_by"` // The payment that holds the consent.
	AgreedBy string    `json:"agreed_by"`
	AgreedAt time.Time `json:"agreed_at"`
	Auto     AutoTopUp `json:"auto"`

	Charge    ID        `json:"charge"` // The one under way. It outlasts the card, so that there are never two.
	WaitUntil time.Time `json:"wait_until"`
	Failures  int       `json:"failures"`
	RestUntil time.Time `json:"rest_until"`
	Paused    bool      `json:"paused"`
}

// IsSaved reports whether there is a card.
func (c Card) IsSaved() bool { return c.Method != "" }

// IsAwaited reports whether a charge is under way that is still worth waiting for.
func (c Card) IsAwaited(now time.Time) bool {
	return c.IsSaved() && c.Charge != 0 && now.Before(c.WaitUntil)
}

// Need returns what an account's balance asks of the card now, if anything. A
// new debt always tries it; what would be asked again and again heeds its failures.
func (c Card) Need(a billing.Account, now time.Time) (Purpose, money.Amount) {
	var topUp money.Amount
	ready := !c.Paused && !now.Before(c.RestUntil)
	if ready && c.Auto.IsDue(a) {
		topUp = max(c.Auto.Amount, c.Auto.Below-a.Balance())
	}
	if a.Owed() > 0 && (ready || !a.IsOverdue()) {
		return Debt, max(a.Owed(), topUp)
	}
	return Threshold, topUp
}

// IsDue reports whether an account's balance is under the mark.
func (t AutoTopUp) IsDue(a billing.Account) bool { return t.Amount > 0 && a.Balance() < t.Below }

// Fail notes a charge that failed.
func (c *Card) Fail(why Failure, now time.Time) {
	c.Failures, c.RestUntil = c.Failures+1, now.Add(rest)
	c.Paused = c.Paused || c.Failures >= maxFailures || why == NeedsCustomer
}

// Resume forgets the failures.
func (c *Card) Resume() { c.Failures, c.RestUntil, c.Paused = 0, time.Time{}, false }
