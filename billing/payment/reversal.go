package payment

import (
	"time"

	"meterbook/billing/money"
)

// ReversalKind is how a payment's money went back.
type ReversalKind string

// The kinds of reversal.
const (
	Refund  ReversalKind = "refund"
	Dispute ReversalKind = "dispute"
)

// Reversal is money that has left a balance for the card that it came from.
type Reversal struct {
	Token   Token // Ours for a refund from the console, else Stripe's id.
	Payment ID
	Kind    ReversalKind
	Amount  money.Amount
	At      time.Time
	Ref     Ref  // Empty until Stripe has the refund.
	Undone  bool // The refund failed or the dispute was won. That is final.

	// What credit paid of it, for lack of cash. Undoing it gives that back as credit.
	Credit        money.Amount
	CreditExpires time.Time
}

// IsUnsent reports whether Stripe has yet to confirm that it has a refund from the console.
func (r Reversal) IsUnsent() bool { return r.Ref == "" && !r.Undone }

// Case is a payment with all that became of it.
type Case struct {
	Payment
	Reversals []Reversal
}
