package payment

import (
	"time"

	"meterbook/billing/calendar"
	"meterbook/billing/money"
	"meterbook/billing/wallet"
)

// ReversalKind is how a payment's money was returned.
type ReversalKind string

// The kinds of reversal.
const (
	Refund  ReversalKind = "refund"
	Dispute ReversalKind = "dispute"
)

// Reversal is a refund or a dispute: money that left the balance to go back to the card.
type Reversal struct {
	Token   Token // Our token for a refund from the console, and otherwise Stripe's id.
	Payment ID
	Kind    ReversalKind
	Amount  money.Amount
	At      time.Time
	Ref     Ref  // Empty until Stripe has the refund.
	Undone  bool // The refund failed or the dispute was won. That is final.

	// Owed is the part that the balance could not pay at the time.
	Owed money.Amount
	// Credit is the part that credit paid, then or later, for lack of cash. If the reversal is undone, that part
	// comes back as credit, which expires at CreditExpires.
	Credit        money.Amount
	CreditExpires time.Time
}

// AllocateCredit divides credit among the reversals whose debt it has just paid, oldest debt first. The reversals
// are given newest first, and stillOwed is the debt that remains afterwards. It returns the reversals that changed.
func AllocateCredit(reversals []Reversal, stillOwed money.Amount, credit wallet.ReversalCredit) (changed []Reversal) {
	for _, r := range reversals {
		unpaid := min(r.Owed, stillOwed)
		share := min(r.Owed-unpaid, r.Amount-r.Credit, credit.Amount)
		stillOwed -= unpaid
		credit.Amount -= share
		if share == 0 {
			continue
		}
		r.Credit += share
		r.CreditExpires = calendar.Soonest(r.CreditExpires, credit.ExpiresAt)
		changed = append(changed, r)
	}
	return changed
}

// IsUnsent reports whether Stripe has yet to confirm that it has a refund from the console.
func (r Reversal) IsUnsent() bool { return r.Ref == "" && !r.Undone }

// Case is a payment with its refunds and disputes.
type Case struct {
	Payment
	Reversals []Reversal
}
