package wallet

import (
	"slices"
	"time"

	"meterbook/billing"
	"meterbook/billing/money"
)

// CreditReturn says which grants get back the credit of a corrected order.
type CreditReturn struct {
	Total   money.Amount
	Expired money.Amount // The part of Total that goes to expired grants, and so not to the balance.

	grants map[billing.GrantID]money.Amount
	now    time.Time
}

// PlanCreditReturn finds the grants for up to an amount of the credit that an order's entry took. No order records its
// grants, so these are the ones that could pay it and have spent that much on other things than bills. They are filled
// in the reverse order of spending. Credit that staff have reversed is not among them: the customer has been charged
// for that.
func (w *Wallet) PlanCreditReturn(order Entry, amount money.Amount, credit CreditUses, now time.Time) CreditReturn {
	onBills := map[billing.GrantID]money.Amount{}
	for _, u := range credit {
		onBills[u.Grant] += u.Amount
	}
	r := CreditReturn{grants: map[billing.GrantID]money.Amount{}, now: now}
	usedExpired := order.Promotions < 0
	w.sortGrants()
	for _, g := range slices.Backward(w.Grants) {
		if g.GrantedAt.After(order.At) || g.expiredBy(order.At) && !usedExpired {
			continue
		}
		back := min(amount-r.Total, max(g.size()-g.Remaining-g.Lapsed-onBills[g.ID], 0))
		r.grants[g.ID] = back
		r.Total += back
		if g.expiredBy(now) {
			r.Expired += back
		}
	}
	return r
}

// RefundOrder posts the negative price of an order's correction. What does not go back to credit is cash.
func (w *Wallet) RefundOrder(price Price, r CreditReturn) Postings {
	p := price.postings()
	p.Cash = -price.Total - r.Total
	for i := range w.Grants {
		w.Grants[i].giveBack(r.grants[w.Grants[i].ID], r.now, &p)
	}
	return w.apply(p)
}
