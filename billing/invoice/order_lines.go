package invoice

import (
	"cmp"

	"meterbook/billing"
	"meterbook/billing/book"
	"meterbook/billing/exact"
	"meterbook/billing/money"
	"meterbook/billing/subscription"
	"meterbook/billing/wallet"
)

// Refund is the part of an order's refund that undoes one earlier order.
type Refund struct {
	subscription.RefundPart
	Original billing.InvoiceID // The invoice that holds that order, or zero for this one.
}

// AddOrder adds an order: what it charged, its discount, and each part of what it refunded.
func (d *Draft) AddOrder(b *book.Book, o subscription.Order, refunds []Refund) {
	w := o.Working
	kind := wallet.Order
	if o.IsRefund() {
		kind = wallet.Refund
	}
	newRow := func(lineType LineType, rates billing.AccountRates, net money.Amount) row {
		r := row{Line: taxed(rates), net: net.Number()}
		r.Product, r.Version, r.Kind, r.Type, r.Covers = o.Product, o.Version, kind, lineType, o.Covers
		r.Order, r.OrderKind, r.Subscription, r.Plan, r.Months = o.ID, o.Kind, o.Subscription, o.Plan, w.Months
		if lineType == DiscountLine || lineType == CorrectionLine {
			return r
		}
		r.Quantity = exact.Int(o.Units)
		if plan := b.Plan(o.Plan); plan != nil && plan.Prepaid != nil {
			r.Unit = plan.Prepaid.Unit.In(billing.English)
		}
		if o.Kind == subscription.Upgrade || o.Kind == subscription.Downgrade {
			r.Discount, r.Coupon = w.Terms.Discount, w.Terms.Coupon
		}
		return r
	}

	charged := o.Amount - o.Tax
	refundType := RefundLine
	if o.Kind == subscription.Correction {
		refundType = CorrectionLine
	}
	for _, refund := range refunds {
		r := newRow(refundType, refund.Of.Working.Terms, -refund.Net)
		r.Reverses = refund.Original
		r.addTo(d.rows)
		charged += refund.Net
	}
	if charged == 0 && len(refunds) > 0 {
		return
	}
	sale := newRow(SubscriptionLine, w.Terms, charged-w.Discount)
	if o.Kind == subscription.Downgrade && charged == 0 {
		sale.Type = RefundLine // Nothing came back, as when credit had paid for the term.
	}
	if w.Months > 0 && !w.UnitPrice.IsZero() {
		sale.UnitPrice = w.UnitPrice.Mul(exact.Int(int64(w.Months))).Round(addendPlaces, exact.HalfUp)
		sale.Charged = sale.Quantity
	}
	sale.addTo(d.rows)
	if w.Discount != 0 {
		discount := newRow(DiscountLine, w.Terms, w.Discount)
		discount.Discount, discount.Coupon = discountOf(w)
		discount.addTo(d.rows)
	}
}

// discountOf returns a term's discount, or zero if it changes during the term, and the first coupon that reaches it.
func discountOf(w subscription.Working) (percent exact.Number, coupon billing.CouponCode) {
	if len(w.Discounts) == 0 {
		return w.Terms.Discount, w.Terms.Coupon
	}
	for _, span := range w.Discounts {
		coupon = cmp.Or(coupon, span.Coupon)
	}
	if len(w.Discounts) == 1 {
		percent = w.Discounts[0].Discount
	}
	return percent, coupon
}
