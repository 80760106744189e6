package wallet

import (
	"time"

	"meterbook/billing/money"
)

// Split returns how much of an order cash and credit would pay, and by how much the balance falls short. A refund
// is all cash.
func (w *Wallet) Split(total money.Amount) (cash, credit, short money.Amount) {
	return w.SplitAt(total, time.Time{})
}

// SplitAt is like Split, for an order that fell due at an earlier time. Credit that has expired since then can
// still pay it.
func (w *Wallet) SplitAt(total money.Amount, dueAt time.Time) (cash, credit, short money.Amount) {
	if total <= 0 {
		return total, 0, 0
	}
	for _, g := range w.Grants {
		credit = min(total, credit+g.Remaining+g.lapsedAfter(dueAt))
	}
	return total - credit, credit, max(0, total-credit-w.Cash)
}

// ChargeOrder debits an order, or credits a refund. Call Split first, to check that the balance is enough.
func (w *Wallet) ChargeOrder(price Price) Postings { return w.ChargeOrderAt(price, time.Time{}) }

// ChargeOrderAt is like ChargeOrder, for an order that fell due at an earlier time. Check it with SplitAt first.
func (w *Wallet) ChargeOrderAt(price Price, dueAt time.Time) Postings {
	p := price.postings()
	cash, credit, _ := w.SplitAt(price.Total, dueAt)
	p.Cash = -cash
	w.sortGrants()
	for i := range w.Grants {
		g := &w.Grants[i]
		credit -= g.spend(credit, g.lapsedAfter(dueAt), &p)
	}
	return w.apply(p)
}

// lapsedAfter returns the part of the grant that was still available at t, and has expired since.
func (g Grant) lapsedAfter(t time.Time) money.Amount {
	if t.IsZero() || !g.validAt(t) {
		return 0
	}
	return g.Lapsed
}
