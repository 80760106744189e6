package subscription

import (
	"maps"
	"slices"

	"meterbook/billing/exact"
	"meterbook/billing/money"
)

// RefundPart is how much of an order's refund, before tax, was first paid by one earlier order. It goes back with that
// order's tax rate.
type RefundPart struct {
	Of  Order
	Net money.Amount
}

// RefundedNet returns what the order gives back, before tax.
func (o Order) RefundedNet() money.Amount {
	if w := o.Working; w.Refunded != 0 {
		return w.Refunded - w.RefundedTax
	}
	return max(o.Tax-o.Amount, 0) // Format 9 recorded no parts, and never charged and refunded in one order.
}

// RefundParts divides the order's refund among the subscription's earlier orders, which are given oldest first. No
// order records that, so it goes through their payments and refunds again.
func (o Order) RefundParts(earlier []Order) (parts []RefundPart) {
	net := o.RefundedNet()
	if net == 0 {
		return nil
	}
	var paid Paid
	for i, e := range earlier {
		for _, c := range e.TermChanges() {
			if c.Amount.Sign() < 0 {
				paid.Spreads = append(paid.Spreads, Spread{Over: c.window(), Cash: c.Amount})
			}
		}
		q := Quote{Order: e}
		q.Pay(e.Cash, e.Credit)
		for _, s := range q.After.Paid.Spreads {
			s.order = i
			paid.Spreads = append(paid.Spreads, s)
		}
	}
	taken := map[int]exact.Number{}
	for _, c := range o.TermChanges() {
		left := c.Amount.Neg()
		for _, s := range slices.Backward(paid.unused(c.window())) {
			if part := exact.Min(left, s.Cash); part.Sign() > 0 {
				taken[s.order] = taken[s.order].Add(part)
				left = left.Sub(part)
			}
		}
	}
	if len(taken) == 0 { // The orders do not explain it, so it keeps its own rate.
		return []RefundPart{{Of: o, Net: net}}
	}
	var weights []exact.Number
	for _, i := range slices.Sorted(maps.Keys(taken)) {
		parts = append(parts, RefundPart{Of: earlier[i]})
		weights = append(weights, taken[i])
	}
	for i, share := range money.Split(net, weights) {
		parts[i].Net = share
	}
	return slices.DeleteFunc(parts, func(p RefundPart) bool { return p.Net == 0 })
}
