package wallet

import (
	"maps"
	"slices"
	"time"

	"meterbook/billing"
	"meterbook/billing/money"
)

// Paid describes how the bills of one period have been paid so far.
type Paid struct {
	Bills  []billing.BillID
	Billed money.Amount                     // The sum of their totals.
	Credit map[billing.GrantID]money.Amount // How much of them each grant paid.
	// Accrued has, for each grant that expired during the period, what the period's usage had cost by then.
	// That grant and those that expired before it pay no more than this together.
	Accrued map[billing.GrantID]money.Amount
}

// ChargeBill debits a bill that is due at the end of its period, during which no credit expired. ChargeUsage is the
// general form.
func (w *Wallet) ChargeBill(bill billing.BillID, price Price, periodEnd time.Time) Postings {
	return w.ChargeUsage(bill, price, periodEnd, periodEnd, Paid{})
}

// ChargeUsage debits a bill, even below zero. Credit pays first, and need not last until the bill is issued:
// it pays if it was valid at the period's end or when the bill fell due, and otherwise for what had accrued.
func (w *Wallet) ChargeUsage(bill billing.BillID, price Price, periodEnd, dueAt time.Time, paid Paid) Postings {
	p := price.postings()
	left := price.Total
	var byCredit money.Amount // What the grants so far have given to the period.
	w.sortGrants()
	for i := range w.Grants {
		g := &w.Grants[i]
		byCredit += paid.Credit[g.ID]
		lapsed := min(left, g.Lapsed)
		if !g.validAt(periodEnd) && !g.ExpiresAt.Equal(periodEnd) && !g.validAt(dueAt) {
			lapsed = min(lapsed, max(paid.Accrued[g.ID]-byCredit, 0))
		}
		spent := g.spend(left, lapsed, &p)
		left -= spent
		byCredit += spent
		w.use(g.ID, bill, spent)
	}
	if unpaid := left - max(w.Cash, 0); unpaid > 0 {
		w.Debts = append(w.Debts, Debt{Bill: bill, Amount: unpaid})
	}
	p.Cash = -left
	return w.apply(p)
}

// spend takes up to an amount from the grant, and returns how much it took. Up to lapsed of it comes from the
// expired part, which goes first.
func (g *Grant) spend(amount, lapsed money.Amount, p *Postings) money.Amount {
	lapsed = min(amount, lapsed)
	live := min(amount-lapsed, g.Remaining)
	g.Lapsed -= lapsed
	g.Remaining -= live
	p.Promotions -= lapsed
	p.Credit -= live
	return lapsed + live
}

// ReturnBill refunds the negative price of an adjustment. First, credit that paid for more than has now accrued
// gets that back. The rest undoes the payment in reverse: the unpaid part, then cash, then credit. The refund must
// not exceed what was billed, which Bill.Reconcile ensures.
func (w *Wallet) ReturnBill(bill billing.BillID, price Price, paid Paid, now time.Time) Postings {
	p := price.postings()
	left := -price.Total
	credit := maps.Clone(paid.Credit)
	giveBack := func(g *Grant, most money.Amount) {
		back := min(left, credit[g.ID], most)
		if back <= 0 {
			return
		}
		left -= back
		credit[g.ID] -= back
		if g.expiredBy(now) {
			g.Lapsed += back
			p.Promotions += back
		} else {
			g.Remaining += back
			p.Credit += back
		}
		w.use(g.ID, bill, -back)
	}

	w.sortGrants()
	var byCredit money.Amount
	byCash := paid.Billed
	for i, g := range w.Grants {
		if accrued, expired := paid.Accrued[g.ID]; expired {
			giveBack(&w.Grants[i], byCredit+credit[g.ID]-accrued)
		}
		byCredit += credit[g.ID]
		byCash -= paid.Credit[g.ID]
	}
	p.Cash = min(left, max(byCash, 0))
	left -= p.Cash
	w.cancelDebts(paid.Bills, p.Cash)
	for i := range slices.Backward(w.Grants) {
		giveBack(&w.Grants[i], left)
	}
	return w.apply(p)
}

// cancelDebts takes an amount off what is unpaid of some bills, the latest first.
func (w *Wallet) cancelDebts(bills []billing.BillID, amount money.Amount) {
	for i := range slices.Backward(w.Debts) {
		if d := &w.Debts[i]; slices.Contains(bills, d.Bill) {
			less := min(amount, d.Amount)
			d.Amount -= less
			amount -= less
		}
	}
}
