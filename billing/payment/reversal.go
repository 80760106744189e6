package payment

import (
	"time"

	"meterbook/billing/calendar"
	"meterbook/billing/money"
	"meterbook/billing/wallet"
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

	// Owed is the part that the balance could not pay when it left.
	Owed money.Amount
	// What credit paid of it, then or later, for lack of cash. Undoing it gives that back as credit.
	Credit        money.Amount
	CreditExpires time.Time
}

// Cover shares out credit that has just paid the oldest part of what some reversals left
// owing. They come newest first, and stillOwed is the rest. It returns those that changed.
func Cover(reversals []Reversal, stillOwed money.Amount, credit wallet.Cover) (changed []Reversal) {
	for _, r := range reversals {
		unpaid := min(r.Owed, stillOwed)
		share := min(r.Owed-unpaid, r.Amount-r.Credit, credit.Amount)
		if stillOwed, credit.Amount = stillOwed-unpaid, credit.Amount-share; share == 0 {
			continue
		}
		r.Credit, r.CreditExpires = r.Credit+share, calendar.Soonest(r.CreditExpires, credit.ExpiresAt)
		changed = append(changed, r)
	}
	return changed
}

// IsUnsent reports whether Stripe has yet to confirm that it has a refund from the console.
func (r Reversal) IsUnsent() bool { return r.Ref == "" && !r.Undone }

// Case is a payment with all that became of it.
type Case struct {
	Payment
	Reversals []Reversal
}
