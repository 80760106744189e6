package wallet

import (
	"slices"
	"time"

	"meterbook/billing"
	"meterbook/billing/money"
)

// Terms say how far orders can go on account. With the zero value, the balance must pay for them.
type Terms struct {
	Limit   money.Amount // How far below zero an order may take the cash.
	Overdue money.Amount // What must be paid before any order.
}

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
	if lacking := total - credit - w.Cash - w.Terms.Limit; lacking > w.Leeway {
		short = lacking
	}
	return total - credit, credit, max(w.Terms.Overdue, short)
}

// ChargeOrder debits an order, or credits a refund. Call Split first, to check that the balance is enough.
func (w *Wallet) ChargeOrder(price Price) Postings { return w.PayOrder(0, price, time.Time{}) }

// PayOrder is like ChargeOrder, for an order that fell due at a time, and records as a debt of the order what goes on
// account. Check it with SplitAt first.
func (w *Wallet) PayOrder(order billing.OrderID, price Price, dueAt time.Time) Postings {
	p := price.postings()
	cash, credit, _ := w.SplitAt(price.Total, dueAt)
	p.Cash = -cash
	if unpaid := cash - max(w.Cash, 0); unpaid > 0 && order != 0 {
		debt := Debt{Order: order, Amount: unpaid}
		for _, d := range w.Debts {
			debt.After = max(debt.After, d.Bill, d.After)
		}
		w.Debts = append(w.Debts, debt)
	}
	w.sortGrants()
	for i := range w.Grants {
		g := &w.Grants[i]
		credit -= g.spend(credit, g.lapsedAfter(dueAt), &p)
	}
	return w.apply(p)
}

// CancelOrderDebts takes a refund of some orders off what is unpaid of them, the latest first. Call it just before the
// refund is posted. If that paid an older bill instead, credit could pay the order and the bill be refunded as cash.
func (w *Wallet) CancelOrderDebts(orders []billing.OrderID, refund money.Amount) {
	w.cancelDebts(func(d Debt) bool { return slices.Contains(orders, d.Order) }, max(refund, 0))
}

// lapsedAfter returns the part of the grant that was still available at t, and has expired since.
func (g Grant) lapsedAfter(t time.Time) money.Amount {
	if t.IsZero() || !g.validAt(t) {
		return 0
	}
	return g.Lapsed
}

// OrderCredit is what a grant has paid of an order that went on account.
type OrderCredit struct {
	Order  billing.OrderID
	Grant  billing.GrantID
	Amount money.Amount
}

// TakeOrderCredit returns what credit has paid of each order's debt since the last call.
func (w *Wallet) TakeOrderCredit() []OrderCredit {
	paid := w.orderCredit
	w.orderCredit = nil
	return paid
}
