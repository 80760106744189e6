package wallet

import (
	"time"

	"meterbook/billing/money"
)

// Cover is credit that paid for money which the bank had taken out.
type Cover struct {
	Amount    money.Amount
	ExpiresAt time.Time // The first grant's, which is the soonest.
}

// OwedToBank is the debt that no bill explains.
func (w *Wallet) OwedToBank() money.Amount {
	owed := -w.Cash
	for _, d := range w.Debts {
		owed -= d.Amount
	}
	return max(owed, 0)
}

// TakeCover returns what credit has paid of that debt since it was last asked.
func (w *Wallet) TakeCover() (c Cover) {
	c, w.covered = w.covered, Cover{}
	return c
}

// cover notes how much of some credit, which is about to pay debts, goes to that one.
func (w *Wallet) cover(g Grant, spent money.Amount) {
	if w.covered.Amount == 0 {
		w.covered.ExpiresAt = g.ExpiresAt
	}
	w.covered.Amount += min(spent, w.OwedToBank())
}

// Reinstate brings back money that the bank had taken out. The grant, which may
// be empty, is the part that credit had paid for, so that it does not become cash.
func (w *Wallet) Reinstate(amount money.Amount, g Grant) Postings {
	if g.Remaining = g.Amount; g.Amount > 0 {
		w.Grants = append(w.Grants, g)
	}
	return w.apply(Postings{Cash: amount - g.Amount, Credit: g.Amount, Bank: -amount})
}

// Unbilled returns the most that can be owed without a bill after an entry,
// given the cash after it and that figure before. Such debt comes only from a
// payment that was taken back, and money in pays it before any bill.
func Unbilled(before money.Amount, e Entry, cash money.Amount) money.Amount {
	if e.Bank > 0 || e.Cash > 0 && e.Kind != Adjustment { // An adjustment may go to its own period's bills.
		before -= e.Cash
	}
	return max(0, min(before, -cash))
}
