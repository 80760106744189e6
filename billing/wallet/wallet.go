// Package wallet decides whose money pays for what: credit before cash, and
// the oldest debt first.
package wallet

import (
	"cmp"
	"slices"
	"time"

	"meterbook/billing"
	"meterbook/billing/money"
)

// Wallet is an account's money. Each method changes it and returns the
// postings of that change. It never holds credit and debt at once.
type Wallet struct {
	Cash    money.Amount
	Grants  []Grant
	Debts   []Debt // Oldest first.
	Uses    []Use  // Made since the wallet was loaded.
	covered Cover
}

// Grant is one gift of credit.
type Grant struct {
	ID        billing.GrantID
	Amount    money.Amount
	Remaining money.Amount
	Lapsed    money.Amount // What was left at expiry. Bills for earlier periods can still use it.
	GrantedAt time.Time
	ExpiresAt time.Time // Zero for never.
}

func (g Grant) expiredBy(t time.Time) bool { return !g.ExpiresAt.IsZero() && !g.ExpiresAt.After(t) }

// Debt is the unpaid part of a bill.
type Debt struct {
	Bill   billing.BillID
	Amount money.Amount
}

// Use is credit spent on a bill, or given back if it is negative.
type Use struct {
	Grant  billing.GrantID
	Bill   billing.BillID
	Amount money.Amount
}

// Price is an amount to pay or return, and the part of it that is tax.
type Price struct {
	Total, Tax money.Amount
}

func (p Price) earned() Postings { return Postings{Revenue: p.Total - p.Tax, Tax: p.Tax} }

// Credit is what is left of the grants.
func (w *Wallet) Credit() money.Amount {
	var credit money.Amount
	for _, g := range w.Grants {
		credit += g.Remaining
	}
	return credit
}

// NextExpiry is when some credit next runs out, or the zero time.
func (w *Wallet) NextExpiry() time.Time {
	w.sortGrants()
	if i := slices.IndexFunc(w.Grants, func(g Grant) bool { return g.Remaining > 0 }); i >= 0 {
		return w.Grants[i].ExpiresAt
	}
	return time.Time{}
}

// Transfer moves cash in from the bank, or out to it if the amount is negative.
func (w *Wallet) Transfer(amount money.Amount) Postings {
	return w.apply(Postings{Cash: amount, Bank: -amount})
}

// Grant adds credit, which pays any debt at once.
func (w *Wallet) Grant(g Grant) Postings {
	g.Remaining = g.Amount
	w.Grants = append(w.Grants, g)
	return w.apply(Postings{Credit: g.Amount, Promotions: -g.Amount})
}

// Expire takes away the credit whose time has run out.
func (w *Wallet) Expire(now time.Time) Postings {
	var p Postings
	for i := range w.Grants {
		if g := &w.Grants[i]; g.expiredBy(now) {
			p.Credit, p.Promotions = p.Credit-g.Remaining, p.Promotions+g.Remaining
			g.Lapsed, g.Remaining = g.Lapsed+g.Remaining, 0
		}
	}
	return p
}

// ChargeBill debits a bill, even below zero. Credit that was valid at the end
// of its period pays first, even if it has lapsed since.
func (w *Wallet) ChargeBill(bill billing.BillID, price Price, periodEnd time.Time) Postings {
	p, left := price.earned(), price.Total
	w.sortGrants()
	for i := range w.Grants {
		g := &w.Grants[i]
		var lapsed money.Amount
		if !g.GrantedAt.After(periodEnd) && !g.ExpiresAt.Before(periodEnd) {
			lapsed = min(left, g.Lapsed)
		}
		live := min(left-lapsed, g.Remaining)
		g.Lapsed, g.Remaining, left = g.Lapsed-lapsed, g.Remaining-live, left-lapsed-live
		p.Promotions, p.Credit = p.Promotions-lapsed, p.Credit-live
		w.use(g.ID, bill, lapsed+live)
	}
	if unpaid := left - max(w.Cash, 0); unpaid > 0 {
		w.Debts = append(w.Debts, Debt{Bill: bill, Amount: unpaid})
	}
	p.Cash = -left
	return w.apply(p)
}

// Split says how an order would be paid, and what is lacking. A refund is all cash.
func (w *Wallet) Split(total money.Amount) (cash, credit, short money.Amount) {
	if total <= 0 {
		return total, 0, 0
	}
	credit = min(total, w.Credit())
	return total - credit, credit, max(0, total-credit-w.Cash)
}

// ChargeOrder pays for an order that Split found nothing lacking for, or
// receives its refund.
func (w *Wallet) ChargeOrder(price Price) Postings {
	p := price.earned()
	cash, credit, _ := w.Split(price.Total)
	p.Cash, p.Credit = -cash, -credit
	w.sortGrants()
	for i := range w.Grants {
		spent := min(credit, w.Grants[i].Remaining)
		w.Grants[i].Remaining, credit = w.Grants[i].Remaining-spent, credit-spent
	}
	return w.apply(p)
}

// Paid is how the bills of one period have been paid so far.
type Paid struct {
	Bills  []billing.BillID
	Billed money.Amount                     // Their totals together.
	Credit map[billing.GrantID]money.Amount // What each grant gave to them.
}

// ReturnBill gives back the negative price of an adjustment. It undoes the
// payment from its end: what is unpaid, then cash, then credit. The price must
// not be for more than was billed, which bill.Cap sees to.
func (w *Wallet) ReturnBill(bill billing.BillID, price Price, paid Paid, now time.Time) Postings {
	p, byCash := price.earned(), paid.Billed
	for _, amount := range paid.Credit {
		byCash -= amount
	}
	p.Cash = min(-price.Total, max(byCash, 0))
	cancel := p.Cash
	for i := len(w.Debts) - 1; i >= 0; i-- {
		if d := &w.Debts[i]; slices.Contains(paid.Bills, d.Bill) {
			less := min(cancel, d.Amount)
			d.Amount, cancel = d.Amount-less, cancel-less
		}
	}
	left := -price.Total - p.Cash
	w.sortGrants()
	for i := len(w.Grants) - 1; i >= 0; i-- {
		g := &w.Grants[i]
		back := min(left, paid.Credit[g.ID])
		if left -= back; g.expiredBy(now) {
			g.Lapsed, p.Promotions = g.Lapsed+back, p.Promotions+back
		} else {
			g.Remaining, p.Credit = g.Remaining+back, p.Credit+back
		}
		w.use(g.ID, bill, -back)
	}
	return w.apply(p)
}

// apply moves the cash, lets it pay debts, and then lets credit pay the rest.
func (w *Wallet) apply(p Postings) Postings {
	w.Cash += p.Cash
	w.clearDebts(0)
	w.sortGrants()
	for i := range w.Grants {
		if g := &w.Grants[i]; w.Cash < 0 && g.Remaining > 0 {
			spent := min(-w.Cash, g.Remaining)
			w.cover(*g, spent)
			g.Remaining, w.Cash = g.Remaining-spent, w.Cash+spent
			p.Credit, p.Cash = p.Credit-spent, p.Cash+spent
			w.clearDebts(g.ID)
		}
	}
	return p
}

// clearDebts pays the oldest bills until no more is unpaid than the cash is short.
func (w *Wallet) clearDebts(by billing.GrantID) {
	covered := min(w.Cash, 0)
	for _, d := range w.Debts {
		covered += d.Amount
	}
	for i := range w.Debts {
		d := &w.Debts[i]
		paid := min(max(covered, 0), d.Amount)
		d.Amount, covered = d.Amount-paid, covered-paid
		w.use(by, d.Bill, paid)
	}
	w.Debts = slices.DeleteFunc(w.Debts, func(d Debt) bool { return d.Amount == 0 })
}

func (w *Wallet) use(grant billing.GrantID, bill billing.BillID, amount money.Amount) {
	if grant != 0 && amount != 0 {
		w.Uses = append(w.Uses, Use{Grant: grant, Bill: bill, Amount: amount})
	}
}

// sortGrants puts the soonest expiry first, and credit that never expires last.
func (w *Wallet) sortGrants() {
	slices.SortFunc(w.Grants, func(a, b Grant) int {
		order := a.ExpiresAt.Compare(b.ExpiresAt)
		if a.ExpiresAt.IsZero() != b.ExpiresAt.IsZero() {
			order = -order
		}
		return cmp.Or(order, cmp.Compare(a.ID, b.ID))
	})
}
