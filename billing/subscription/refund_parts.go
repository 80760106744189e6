package subscription

import (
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
	if original, found := o.Original(earlier); found {
		return []RefundPart{{Of: original, Net: net}}
	}
	paid := replay(earlier)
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
	for i, e := range earlier {
		if weight, found := taken[i+1]; found {
			parts = append(parts, RefundPart{Of: e})
			weights = append(weights, weight)
		}
	}
	for i, share := range money.Split(net, weights) {
		parts[i].Net = share
	}
	return slices.DeleteFunc(parts, func(p RefundPart) bool { return p.Net == 0 })
}

// Original returns the order that a correction corrects, from among its subscription's.
func (o Order) Original(all []Order) (Order, bool) {
	for _, e := range all {
		if o.Working.Corrects != nil && e.ID == o.Working.Corrects.Order {
			return e, true
		}
	}
	return Order{}, false
}

// replay returns the payments and refunds of a subscription's orders, which are given oldest first.
func replay(orders []Order) (paid Paid) {
	for i, o := range orders {
		if original, found := o.Original(orders); found {
			paid.Lower(original, o)
		}
		for _, c := range o.TermChanges() {
			if c.Amount.Sign() < 0 {
				paid.Spreads = append(paid.Spreads, Spread{Over: c.window(), Cash: c.Amount})
			}
		}
		for _, s := range o.spreads() {
			s.order = i + 1
			paid.Spreads = append(paid.Spreads, s)
		}
	}
	return paid
}

// spreads returns the cash that the order paid, over the hours that it paid for.
func (o Order) spreads() []Spread {
	q := Quote{Order: o}
	q.Pay(o.Cash, o.Credit)
	return q.After.Paid.Spreads
}

// IsRefund reports whether the order is of a kind that gives money back.
func (o Order) IsRefund() bool { return o.Kind == Downgrade || o.Kind == Correction }
