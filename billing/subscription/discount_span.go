package subscription

import (
	"slices"
	"time"

	"meterbook/billing"
	"meterbook/billing/calendar"
	"meterbook/billing/exact"
)

// DiscountSpan is consecutive months of a term that have the same discount. Only a term that a coupon reaches is
// divided into them. It is stored as JSON, so the names are fixed.
type DiscountSpan struct {
	calendar.Period
	Months   int                `json:"months"`
	Discount exact.Number       `json:"discount,omitzero"` // Per cent.
	Coupon   billing.CouponCode `json:"coupon,omitempty"`  // Empty if the discount is the account's own.
}

// PaidMonths returns how many months' list price the span costs after its discount.
func (d DiscountSpan) PaidMonths() exact.Number {
	months := exact.Int(int64(d.Months))
	return months.Sub(months.Percent(d.Discount))
}

// discountSpans divides a subscription's last term, of so many months, by the discount that applies as each month
// begins. It returns nil if no coupon gives any of them.
func (p Pricing) discountSpans(s Subscription, months int) (spans []DiscountSpan) {
	if p.Coupons == nil || len(*p.Coupons) == 0 {
		return nil
	}
	start := s.Paid.Terms[len(s.Paid.Terms)-1].Start
	for left := months - 1; left >= 0; left-- {
		rates := p.Coupons.At(start, s.Product, p.Terms)
		if len(spans) == 0 || spans[len(spans)-1].Coupon != rates.Coupon {
			spans = append(spans, DiscountSpan{Period: calendar.Period{Start: start}, Discount: rates.Discount, Coupon: rates.Coupon})
		}
		last := &spans[len(spans)-1]
		last.Months++
		last.End = calendar.AddMonths(s.Paid.Anchor, s.Paid.Months-left, p.Book.Zone).UTC()
		start = last.End
	}
	if !slices.ContainsFunc(spans, func(d DiscountSpan) bool { return d.Coupon != "" }) {
		return nil
	}
	return spans
}

// meanDiscount returns the percentage that a purchase or renewal takes off its whole term.
func (w Working) meanDiscount() (mean exact.Number) {
	if len(w.Discounts) == 0 {
		return w.Terms.Discount
	}
	for _, d := range w.Discounts {
		mean = mean.Add(d.Discount.Mul(exact.Ratio(int64(d.Months), int64(w.Months))))
	}
	return mean
}

// spreads divides what paid for a term among its discount spans, so that a free month holds no cash to refund.
func (w Working) spreads(whole Spread) (parts []Spread) {
	if len(w.Discounts) == 0 {
		return []Spread{whole}
	}
	var total exact.Number
	for _, d := range w.Discounts {
		total = total.Add(d.PaidMonths())
	}
	for _, d := range w.Discounts {
		if paid := d.PaidMonths(); paid.Sign() > 0 {
			parts = append(parts, Spread{Over: d.Period, Cash: whole.Cash.Share(paid, total), Tax: whole.Tax.Share(paid, total)})
		}
	}
	return parts
}

// byDiscount returns a term in parts that each have one discount, without those that had ended by a time.
func (p Paid) byDiscount(t Term, now time.Time) (parts []Term) {
	for _, d := range p.Discounts {
		if t.Contains(d.Start) && d.End.After(now) {
			part := t
			part.Period, part.Discount, part.Coupon = d.Period, d.Discount, d.Coupon
			parts = append(parts, part)
		}
	}
	if len(parts) == 0 {
		return []Term{t}
	}
	return parts
}

// TermsByDiscount is PaidTerms, with each term divided where a coupon begins or ends.
func (s Subscription) TermsByDiscount(now time.Time) (parts []Term) {
	for _, t := range s.PaidTerms(now) {
		parts = append(parts, s.Paid.byDiscount(t, now)...)
	}
	return parts
}
