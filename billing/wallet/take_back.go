package wallet

import (
	"cmp"
	"fmt"
	"slices"

	"meterbook/billing"
	"meterbook/billing/money"
)

// The rules that can refuse a reversal.
const (
	NotReversible billing.ReasonCode = "not_reversible"
	PaidByCard    billing.ReasonCode = "paid_by_card"
	MoreThanEntry billing.ReasonCode = "more_than_entry"
)

// IsReversible reports whether staff can take back the entry.
func (e Entry) IsReversible() bool {
	return e.Kind == TopUp || e.Kind == CreditGranted || e.Kind == WriteOff || e.Kind == OpeningBalance && e.Amount() > 0
}

// TakesBack reports whether an entry of the kind undoes some of an earlier one.
func (k Kind) TakesBack() bool {
	return k == Reversal || k == WriteOffReversed || k == RefundWithheld || k == OpeningReversed
}

// Original is an entry that is to be taken back.
type Original struct {
	Entry
	Reversed money.Amount // How much of it has been taken back so far.
	ByCard   bool
}

// Given returns what the entry added to the balance.
func (o Original) Given() money.Amount { return -o.Bank - o.Promotions }

// Left returns how much of the entry can still be taken back.
func (o Original) Left() money.Amount { return o.Given() - o.Reversed }

// Check refuses to take an amount back from the entry, unless it is allowed.
func (o Original) Check(amount money.Amount) error {
	switch {
	case !o.IsReversible():
		return billing.Refuse(billing.Because(NotReversible, "only a top-up, a credit or a write-off can be reversed"))
	case o.ByCard:
		return billing.Refuse(billing.Because(PaidByCard,
			"the top-up is the card payment %s; refund that instead", o.Note).About(o.Note, "", ""))
	case o.Left() == 0:
		return billing.Refuse(billing.Because(MoreThanEntry, "the entry has been reversed in full").In("all"))
	case amount > o.Left():
		return billing.Refuse(billing.Because(MoreThanEntry, "only %s of the entry is left to reverse", o.Left()).
			About("amount", amount.String(), o.Left().String()))
	}
	return nil
}

// Reversed is a reversal with its arithmetic.
type Reversed struct {
	Original Original // As it was before.
	Amount   money.Amount
	Entry    Entry
}

// Expired returns the part that came from expired credit, and so did not move the balance.
func (r Reversed) Expired() money.Amount { return r.Amount + r.Entry.Amount() }

// Reverse takes back an amount that Check has allowed, even if that leaves a debt. Credit is what the account's grants
// have paid of its bills.
func (w *Wallet) Reverse(o Original, amount money.Amount, credit CreditUses) (Entry, error) {
	defer w.TakeReversalCredit() // This debt is no card's, so no won dispute returns the credit that pays it.
	kind := Reversal
	if o.Kind == OpeningBalance {
		kind = OpeningReversed
	}
	switch {
	case o.Bank != 0:
		return Entry{Kind: kind, Postings: w.Transfer(-amount)}, nil
	case o.Kind == WriteOff:
		return Entry{Kind: WriteOffReversed, Postings: w.apply(Postings{Cash: -amount, Promotions: amount})}, nil
	default:
		w.sortGrants()
		i := slices.IndexFunc(w.Grants, func(g Grant) bool { return g.Entry == o.ID })
		if i < 0 {
			return Entry{}, fmt.Errorf("reverse entry %d: it has no grant", o.ID)
		}
		return Entry{Kind: kind, Postings: w.revoke(&w.Grants[i], amount, credit)}, nil
	}
}

// revoke takes an amount from a grant: first what is left of it, then what has expired, and then what was spent. The
// bills that this had paid are charged again, the latest first, so that a later refund of one goes to whatever has paid
// it instead.
func (w *Wallet) revoke(g *Grant, amount money.Amount, credit CreditUses) Postings {
	p := Postings{Promotions: amount}
	g.Reversed += amount
	amount -= g.spend(amount, 0, &p)
	amount -= g.spend(amount, g.Lapsed, &p)
	unpaid := map[billing.BillID]money.Amount{}
	for _, use := range credit.of(g.ID) {
		part := min(amount, use.Amount)
		amount -= part
		w.use(g.ID, use.Bill, -part)
		unpaid[use.Bill] = w.chargeAgain(use.Bill, part, &p)
	}
	w.chargeAgain(0, amount, &p) // It paid for orders, or for debts without a bill.
	w.addDebts(unpaid)
	return w.apply(p)
}

// chargeAgain takes an amount from the credit that is left, and then from the cash. It returns what remains unpaid.
func (w *Wallet) chargeAgain(bill billing.BillID, amount money.Amount, p *Postings) money.Amount {
	for i := range w.Grants {
		spent := w.Grants[i].spend(amount, 0, p)
		amount -= spent
		w.use(w.Grants[i].ID, bill, spent)
	}
	unpaid := max(amount-max(w.Cash+p.Cash, 0), 0)
	p.Cash -= amount
	return unpaid
}

// addDebts adds to what is unpaid of some earlier bills, and keeps the debts in order of age.
func (w *Wallet) addDebts(unpaid map[billing.BillID]money.Amount) {
	for i, d := range w.Debts {
		w.Debts[i].Amount += unpaid[d.Bill]
		delete(unpaid, d.Bill)
	}
	for bill, amount := range unpaid {
		w.Debts = append(w.Debts, Debt{Bill: bill, Amount: amount})
	}
	slices.SortFunc(w.Debts, func(a, b Debt) int {
		return cmp.Or(cmp.Compare(a.Bill+a.After, b.Bill+b.After), cmp.Compare(a.Order, b.Order))
	})
}

// PeriodUse is a Use with the first bill of its bill's period.
type PeriodUse struct {
	Use
	FirstBill billing.BillID
}

// CreditUses are all that an account's grants have paid of its bills and got back from them, the latest bill first.
type CreditUses []PeriodUse

// of returns what a grant still pays of each bill, the latest first. A refund undoes its period's latest use.
func (all CreditUses) of(grant billing.GrantID) (uses []Use) {
	refunded := map[billing.BillID]money.Amount{}
	for _, u := range all {
		if u.Grant != grant {
			continue
		}
		u.Amount -= refunded[u.FirstBill]
		refunded[u.FirstBill] = max(-u.Amount, 0)
		if u.Amount > 0 {
			uses = append(uses, u.Use)
		}
	}
	return uses
}
