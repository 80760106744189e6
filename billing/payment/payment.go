// Package payment holds card payments, and decides when a saved card is charged and for how much.
package payment

import (
	"fmt"
	"time"

	"meterbook/billing"
	"meterbook/billing/money"
)

// ID is written like P-000012.
type ID int64

func (id ID) String() string { return fmt.Sprintf("P-%06d", int64(id)) }

// Token names a payment or a refund at Stripe. It is random, so installations
// that share a Stripe account never take each other's for their own.
type Token string

// Ref is Stripe's own id of something.
type Ref string

// Purpose is why a payment was asked for.
type Purpose string

// A customer makes the first two in Checkout. The others charge the saved card.
const (
	TopUp     Purpose = "top_up"
	SaveCard  Purpose = "save_card"
	Threshold Purpose = "threshold"
	Debt      Purpose = "debt"
	Renewal   Purpose = "renewal"
)

// State is how far a payment has come.
type State string

// Money that comes after all makes a failed or abandoned payment succeed. The other two ends are final.
const (
	Open       State = "open"
	Succeeded  State = "succeeded"
	Failed     State = "failed"
	Abandoned  State = "abandoned"
	Mismatched State = "mismatched" // Stripe took something else than was asked, so nothing was credited.
)

// Failure is Stripe's code for why a payment failed.
type Failure string

// NeedsCustomer says that the bank will not pay unless the customer is there.
const NeedsCustomer Failure = "authentication_required"

// Payment is one request for money. It is stored before Stripe hears of it.
type Payment struct {
	ID        ID
	Token     Token
	Account   billing.AccountID
	Purpose   Purpose
	Amount    money.Amount
	Currency  money.Currency
	CreatedAt time.Time
	AskedAt   time.Time // In real time, even in a sandbox.
	Consent   string    // Who agreed that its card be saved, if anyone did.
	Source    Source    // The saved card that it charges.

	State    State
	Failure  Failure
	Session  Ref
	Intent   Ref
	Refunded money.Amount
	Disputed money.Amount
}

// IsAutomatic reports whether the payment is made without the customer.
func (p Payment) IsAutomatic() bool { return p.Purpose != TopUp && p.Purpose != SaveCard }

// Refundable is what has come in and not gone back.
func (p Payment) Refundable() money.Amount {
	if p.State != Succeeded {
		return 0
	}
	return max(0, p.Amount-p.Refunded-p.Disputed)
}

// Outcome is what Stripe says of a payment.
type Outcome struct {
	State    State
	Failure  Failure
	Session  Ref
	Intent   Ref
	Amount   money.Amount
	Currency money.Currency
	Card     Instrument // The one that Checkout has saved, if it has.
}

// After returns the state that some news leaves a payment in. Old news changes nothing.
func (p Payment) After(o Outcome) State {
	switch {
	case p.State == Succeeded || p.State == Mismatched || p.State != Open && o.State != Succeeded:
		return p.State
	case o.State == Succeeded && p.Purpose != SaveCard && (o.Amount != p.Amount || o.Currency != p.Currency):
		return Mismatched
	}
	return o.State
}

// The rules that can refuse a payment or a refund.
const (
	NotConnected billing.ReasonCode = "stripe_not_connected"
	Unavailable  billing.ReasonCode = "stripe_unavailable"
	Rejected     billing.ReasonCode = "stripe_refused"
	NoCard       billing.ReasonCode = "no_saved_card"
	TooMany      billing.ReasonCode = "too_many_payments"
)
