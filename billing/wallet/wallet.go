// Package wallet decides which money pays for what: credit before cash, and the oldest debt first.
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
	Cash           money.Amount
	Grants         []Grant
	Debts          []Debt // Oldest first.
	Uses           []Use  // The credit spent on bills since the wallet was loaded.
	Terms          Terms
	Leeway         money.Amount // What invoices' rounding has taken. An order may overdraw the cash by that much.
	reversalCredit ReversalCredit
	orderCredit    []OrderCredit // What credit has paid of orders that went on account.
}

// Grant is one gift of credit.
type Grant struct {
	ID        billing.GrantID
	Amount    money.Amount
	Remaining money.Amount
	Lapsed    money.Amount // What was left at expiry. It can still pay for usage from before then.
	GrantedAt time.Time
	ExpiresAt time.Time       // Zero for never.
	Entry     billing.EntryID // The entry of kind CreditGranted that gave it, if one did.
	Reversed  money.Amount    // What staff have taken back.
}

func (g Grant) size() money.Amount { return g.Amount - g.Reversed }

func (g Grant) expiredBy(t time.Time) bool { return !g.ExpiresAt.IsZero() && !g.ExpiresAt.After(t) }

func (g Grant) validAt(t time.Time) bool { return !g.GrantedAt.After(t) && !g.expiredBy(t) }

// Debt is the unpaid part of a bill, or of an order that went on account.
type Debt struct {
	Bill   billing.BillID
	Amount money.Amount
	Order  billing.OrderID
	After  billing.BillID // An order's place among the debts: the last bill that was unpaid when it was placed.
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

func (p Price) postings() Postings { return Postings{Revenue: p.Total - p.Tax, Tax: p.Tax} }

// Credit returns the unspent credit of all the grants.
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

// SetGrantEntry records which entry gave a grant, so that a reversal of the entry finds it.
func (w *Wallet) SetGrantEntry(id billing.GrantID, entry billing.EntryID) {
	w.Grants[slices.IndexFunc(w.Grants, func(g Grant) bool { return g.ID == id })].Entry = entry
}

// Expire removes the credit that has expired by now.
func (w *Wallet) Expire(now time.Time) Postings {
	var p Postings
	for i := range w.Grants {
		if g := &w.Grants[i]; g.expiredBy(now) {
			p.Credit -= g.Remaining
			p.Promotions += g.Remaining
			g.Lapsed += g.Remaining
			g.Remaining = 0
		}
	}
	return p
}

// apply moves the cash, lets it pay debts, and then lets credit pay the rest. It returns the postings with that
// credit added.
func (w *Wallet) apply(p Postings) Postings {
	w.Cash += p.Cash
	w.clearDebts(0)
	w.sortGrants()
	for i := range w.Grants {
		if g := &w.Grants[i]; w.Cash < 0 && g.Remaining > 0 {
			spent := min(-w.Cash, g.Remaining)
			w.recordReversalCredit(*g, spent)
			g.Remaining -= spent
			w.Cash += spent
			p.Credit -= spent
			p.Cash += spent
			w.clearDebts(g.ID)
		}
	}
	return p
}

// clearDebts marks the oldest bills paid, until the unpaid total is no more than the negative cash.
// If a grant paid them, it records that use.
func (w *Wallet) clearDebts(by billing.GrantID) {
	available := min(w.Cash, 0)
	for _, d := range w.Debts {
		available += d.Amount
	}
	for i := range w.Debts {
		d := &w.Debts[i]
		paid := min(max(available, 0), d.Amount)
		d.Amount -= paid
		available -= paid
		w.use(by, d.Bill, paid)
		if by != 0 && d.Order != 0 && paid > 0 {
			w.orderCredit = append(w.orderCredit, OrderCredit{Order: d.Order, Grant: by, Amount: paid})
		}
	}
	w.Debts = slices.DeleteFunc(w.Debts, func(d Debt) bool { return d.Amount == 0 })
}

func (w *Wallet) use(grant billing.GrantID, bill billing.BillID, amount money.Amount) {
	if grant != 0 && bill != 0 && amount != 0 {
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
