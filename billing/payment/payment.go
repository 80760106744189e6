// Package payment holds card payments, and decides when a saved card is charged and for how much.
package payment

import (
	"fmt"
	"time"

	"meterbook/billing"
	"meterbook/billing/money"
)

// ID identifies a payment. It is written like P-000012.
type ID int64

func (id ID) String() string { return fmt.Sprintf("P-%06d", int64(id)) }

// Token identifies one of our payments or refunds at Stripe. It is random, so installations that share a Stripe
// account never mistake each other's payments for their own.
type Token string

// Ref is the id that Stripe gave to an object.
type Ref string

// Purpose is why a payment was requested.
type Purpose string

// The purposes. A customer makes the first two in Checkout, and the others charge the saved card.
const (
	TopUp     Purpose = "top_up"
	SaveCard  Purpose = "save_card"
	Threshold Purpose = "threshold"
	Debt      Purpose = "debt"
	Renewal   Purpose = "renewal"
)

// State is the status of a payment.
type State string

// The states of a payment. Succeeded and Mismatched are final. A failed or abandoned payment still succeeds if its
// money arrives later.
const (
	Open      State = "open"
	Succeeded State = "succeeded"
	Failed    State = "failed"
	Abandoned State = "abandoned"
	// Stripe took another amount or currency than was requested, so nothing was credited.
	Mismatched State = "mismatched"
)

// Failure is Stripe's code for why a payment failed.
type Failure string

// NeedsCustomer is the failure in which the bank requires the customer to authenticate the payment.
const NeedsCustomer Failure = "authentication_required"

// Payment is one request for money. It is stored before it is sent to Stripe.
type Payment struct {
	ID        ID
	Token     Token
	Account   billing.AccountID
	Purpose   Purpose
	Amount    money.Amount
	Currency  money.Currency
	CreatedAt time.Time
	AskedAt   time.Time // When it was requested, in real time even in a sandbox.
	Consent   string    // Who agreed to save the card, if anyone did.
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

// Refundable is the amount that was received, less refunds and disputes.
func (p Payment) Refundable() money.Amount {
	if p.State != Succeeded {
		return 0
	}
	return max(0, p.Amount-p.Refunded-p.Disputed)
}

// Outcome is a payment's status as Stripe reports it.
type Outcome struct {
	State    State
	Failure  Failure
	Session  Ref
	Intent   Ref
	Amount   money.Amount
	Currency money.Currency
	Card     Instrument // The card that Checkout saved, if any.
}

// After returns the payment's state once Stripe has reported an outcome. An outdated report changes nothing.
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
