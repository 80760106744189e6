package wallet

import "meterbook/billing/money"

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
