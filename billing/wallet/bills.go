package wallet

import (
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

// AccrualChanges returns how much more each grant in Accrued should pay for the period, or less if negative, once its
// bills come to a total. It depends only on the usage, and not on the order in which that arrived.
func (p Paid) AccrualChanges(grants []Grant, total money.Amount) map[billing.GrantID]money.Amount {
	w := Wallet{Grants: slices.Clone(grants)}
	w.sortGrants()
	changes := map[billing.GrantID]money.Amount{}
	var covered money.Amount
	for _, g := range w.Grants {
		if accrued, expired := p.Accrued[g.ID]; expired {
			share := min(p.Credit[g.ID]+g.Lapsed, max(min(accrued, total)-covered, 0))
			covered += share
			if share != p.Credit[g.ID] {
				changes[g.ID] = share - p.Credit[g.ID]
			}
		}
	}
	return changes
}

// BillTimes decide which credit can pay a bill. Credit need not last until the bill is issued.
type BillTimes struct {
	PeriodEnd time.Time
	DueAt     time.Time // When the bill would have been issued without an outage.
	Now       time.Time
}

// PayBill debits a bill, even below zero, or refunds a negative one. A refund must not exceed what was billed, which
// Bill.Reconcile ensures. Credit that expired during the period takes its share first, so money can move between that
// and the cash even if the price is zero.
func (w *Wallet) PayBill(bill billing.BillID, price Price, at BillTimes, paid Paid) Postings {
	p := price.postings()
	rest := price.Total
	changes := paid.AccrualChanges(w.Grants, paid.Billed+price.Total)
	w.sortGrants()
	for i := range w.Grants {
		change := changes[w.Grants[i].ID]
		w.Grants[i].Lapsed -= change
		p.Promotions -= change
		rest -= change
		w.use(w.Grants[i].ID, bill, change)
	}
	if rest >= 0 {
		w.charge(bill, rest, at, &p)
	} else {
		w.refund(bill, -rest, paid, at.Now, &p)
	}
	return w.apply(p)
}

// ChargeBill is PayBill for a first bill that is due at the end of its period, during which no credit expired.
func (w *Wallet) ChargeBill(bill billing.BillID, price Price, periodEnd time.Time) Postings {
	return w.PayBill(bill, price, BillTimes{PeriodEnd: periodEnd, DueAt: periodEnd}, Paid{})
}

// ReturnBill is PayBill for the negative price of an adjustment.
func (w *Wallet) ReturnBill(bill billing.BillID, price Price, paid Paid, now time.Time) Postings {
	return w.PayBill(bill, price, BillTimes{Now: now}, paid)
}

// charge takes an amount from the credit that is valid, or was at the period's end or when the bill fell due, and
// then from the cash.
func (w *Wallet) charge(bill billing.BillID, amount money.Amount, at BillTimes, p *Postings) {
	for i := range w.Grants {
		g := &w.Grants[i]
		var lapsed money.Amount
		if g.validAt(at.PeriodEnd) || g.ExpiresAt.Equal(at.PeriodEnd) || g.validAt(at.DueAt) {
			lapsed = g.Lapsed
		}
		spent := g.spend(amount, lapsed, p)
		amount -= spent
		w.use(g.ID, bill, spent)
	}
	if unpaid := amount - max(w.Cash, 0); unpaid > 0 {
		w.Debts = append(w.Debts, Debt{Bill: bill, Amount: unpaid})
	}
	p.Cash = -amount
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

// giveBack returns an amount to the grant, or to its expired part.
func (g *Grant) giveBack(amount money.Amount, now time.Time, p *Postings) {
	if g.expiredBy(now) {
		g.Lapsed += amount
		p.Promotions += amount
	} else {
		g.Remaining += amount
		p.Credit += amount
	}
}

// byCash returns how much of the period's bills credit has not paid.
func (p Paid) byCash() money.Amount {
	cash := p.Billed
	for _, credit := range p.Credit {
		cash -= credit
	}
	return max(cash, 0)
}

// CashRefund returns how much cash PayBill gives back for a further bill of the period with some total.
func (p Paid) CashRefund(grants []Grant, total money.Amount) money.Amount {
	refund := -total
	for _, change := range p.AccrualChanges(grants, p.Billed+total) {
		refund += change
	}
	return max(min(refund, p.byCash()), 0)
}

// refund undoes a period's payment in reverse: the unpaid part, then cash, then credit.
func (w *Wallet) refund(bill billing.BillID, amount money.Amount, paid Paid, now time.Time, p *Postings) {
	p.Cash = min(amount, paid.byCash())
	amount -= p.Cash
	w.cancelDebts(func(d Debt) bool { return slices.Contains(paid.Bills, d.Bill) }, p.Cash)
	for i := range slices.Backward(w.Grants) {
		g := &w.Grants[i]
		if _, settled := paid.Accrued[g.ID]; settled {
			continue
		}
		back := min(amount, paid.Credit[g.ID])
		amount -= back
		g.giveBack(back, now, p)
		w.use(g.ID, bill, -back)
	}
}

// cancelDebts takes an amount off the debts that match, the latest first.
func (w *Wallet) cancelDebts(matches func(Debt) bool, amount money.Amount) {
	for i := range slices.Backward(w.Debts) {
		if d := &w.Debts[i]; matches(*d) {
			less := min(amount, d.Amount)
			d.Amount -= less
			amount -= less
		}
	}
}
