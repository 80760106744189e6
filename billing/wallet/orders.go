package wallet

import (
	"time"

	"meterbook/billing/money"
)

// Split says how an order would be paid, and what is lacking. A refund is all cash.
func (w *Wallet) Split(total money.Amount) (cash, credit, short money.Amount) {
	return w.SplitAt(total, time.Time{})
}

// SplitAt is Split for an order that fell due at an earlier time, which credit that has lapsed since can still pay.
func (w *Wallet) SplitAt(total money.Amount, dueAt time.Time) (cash, credit, short money.Amount) {
	if total <= 0 {
		return total, 0, 0
	}
	for _, g := range w.Grants {
		credit = min(total, credit+g.Remaining+g.lapsedAfter(dueAt))
	}
	return total - credit, credit, max(0, total-credit-w.Cash)
}

// ChargeOrder pays for an order that Split found nothing lacking for, or receives its refund.
func (w *Wallet) ChargeOrder(price Price) Postings { return w.ChargeOrderAt(price, time.Time{}) }

// ChargeOrderAt is ChargeOrder for an order that SplitAt has divided.
func (w *Wallet) ChargeOrderAt(price Price, dueAt time.Time) Postings {
	p := price.earned()
	cash, credit, _ := w.SplitAt(price.Total, dueAt)
	p.Cash = -cash
	w.sortGrants()
	for i := range w.Grants {
		g := &w.Grants[i]
		credit -= g.spend(credit, g.lapsedAfter(dueAt), &p)
	}
	return w.apply(p)
}

// lapsedAfter is what was still there at a time, and has expired since.
func (g Grant) lapsedAfter(t time.Time) money.Amount {
	if t.IsZero() || !g.validAt(t) {
		return 0
	}
	return g.Lapsed
}
