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

// PlanCreditReturn finds the grants for up to an amount of the credit that paid an order: first those that paid it later,
// and then those that its entry took. No entry records its grants, so these are the ones that could pay it and have spent
// that much on other things than bills, in the reverse order of spending. Credit that staff have reversed is not among
// them, since the customer has been charged for that; newer credit may have paid that charge, and comes last.
func (w *Wallet) PlanCreditReturn(
	order Entry, later []OrderCredit, amount money.Amount, credit CreditUses, now time.Time,
) CreditReturn {
	onBills := map[billing.GrantID]money.Amount{}
	for _, u := range credit {
		onBills[u.Grant] += u.Amount
	}
	paidLater := map[billing.GrantID]money.Amount{}
	for _, paid := range later {
		paidLater[paid.Grant] += paid.Amount
	}
	r := CreditReturn{grants: map[billing.GrantID]money.Amount{}, now: now}
	w.sortGrants()
	fill := func(limit func(Grant) money.Amount) {
		for _, g := range slices.Backward(w.Grants) {
			spent := g.size() - g.Remaining - g.Lapsed - onBills[g.ID] - r.grants[g.ID]
			back := min(amount-r.Total, max(spent, 0), limit(g))
			r.grants[g.ID] += back
			r.Total += back
			if g.expiredBy(now) {
				r.Expired += back
			}
		}
	}
	allIf := func(eligible bool) money.Amount {
		if eligible {
			return amount
		}
		return 0
	}
	usedExpired := order.Promotions < 0
	fill(func(g Grant) money.Amount { return paidLater[g.ID] })
	fill(func(g Grant) money.Amount {
		return allIf(!g.GrantedAt.After(order.At) && (usedExpired || !g.expiredBy(order.At)))
	})
	fill(func(g Grant) money.Amount { return allIf(g.GrantedAt.After(order.At)) })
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
