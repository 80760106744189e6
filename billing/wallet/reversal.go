package wallet

import (
	"time"

	"meterbook/billing/money"
)

// ReversalCredit is credit that paid a debt left by a refund or a chargeback.
type ReversalCredit struct {
	Amount    money.Amount
	ExpiresAt time.Time // The soonest expiry among the grants that paid.
}

// OwedToBank returns the debt that refunds and chargebacks left, as opposed to unpaid bills.
func (w *Wallet) OwedToBank() money.Amount {
	owed := -w.Cash
	for _, d := range w.Debts {
		owed -= d.Amount
	}
	return max(owed, 0)
}

// TakeReversalCredit returns how much of OwedToBank credit has paid since the last call.
func (w *Wallet) TakeReversalCredit() ReversalCredit {
	c := w.reversalCredit
	w.reversalCredit = ReversalCredit{}
	return c
}

// recordReversalCredit records how much of some credit, which is about to pay debts, goes to OwedToBank.
func (w *Wallet) recordReversalCredit(g Grant, spent money.Amount) {
	if w.reversalCredit.Amount == 0 {
		w.reversalCredit.ExpiresAt = g.ExpiresAt
	}
	w.reversalCredit.Amount += min(spent, w.OwedToBank())
}

// Reinstate returns the money of a failed refund or a won dispute to the balance. The grant, which may be empty, is
// the part that credit had paid, so that it comes back as credit and not as cash.
func (w *Wallet) Reinstate(amount money.Amount, g Grant) Postings {
	g.Remaining = g.Amount
	if g.Amount > 0 {
		w.Grants = append(w.Grants, g)
	}
	return w.apply(Postings{Cash: amount - g.Amount, Credit: g.Amount, Bank: -amount})
}

// Unbilled returns the most that an account can owe without a bill after a ledger entry, given that figure before
// the entry and the cash after it. Such debt comes only from a reversal or from rounding, and incoming money
// pays it before any bill.
func Unbilled(before money.Amount, e Entry, cash money.Amount) money.Amount {
	paysDebt := e.Cash > 0 && e.Kind != Adjustment && e.Kind != Refund // Those may go to their own bills or orders.
	if e.Bank > 0 || e.Kind == Rounding || e.Kind.TakesBack() || paysDebt {
		before -= e.Cash
	}
	return max(0, min(before, -cash))
}
