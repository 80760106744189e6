package subscription

import (
	"time"

	"meterbook/billing"
	"meterbook/billing/calendar"
	"meterbook/billing/exact"
)

// TermChange is what an upgrade or downgrade does to one paid term. It is stored as JSON, so the names are fixed.
type TermChange struct {
	Term         calendar.Period    `json:"term"`
	Hours        int64              `json:"hours"` // Left in the term: rounded up for a charge, down for a refund.
	Discount     exact.Number       `json:"discount,omitzero"`
	Coupon       billing.CouponCode `json:"coupon,omitempty"` // The one that gave the discount, if any.
	OldUnitPrice exact.Number       `json:"old_unit_price"`
	UnitPrice    exact.Number       `json:"unit_price"`
	Unused       exact.Number       `json:"unused,omitzero"` // For a refund: the cash that falls in those hours.
	Amount       exact.Number       `json:"amount"`          // Before tax and rounding; negative for a refund.
}

// Hourly returns the term's price for an hour before and after an order, less its discount.
func (c TermChange) Hourly(o Order) (before, after exact.Number) {
	before = TermPrice{UnitPrice: c.OldUnitPrice, Discount: c.Discount}.hourly(o.Working.OldUnits)
	after = TermPrice{UnitPrice: c.UnitPrice, Discount: c.Discount}.hourly(o.Units)
	return before, after
}

// IsDowngrade reports whether an order lowers the term's monthly total, or cancels it.
func (c TermChange) IsDowngrade(o Order) bool {
	before := c.OldUnitPrice.Mul(exact.Int(o.Working.OldUnits))
	after := c.UnitPrice.Mul(exact.Int(o.Units))
	return o.Units == 0 || after.Cmp(before) < 0
}

// price sets the hours and the amount. For a refund it returns the tax that goes back with it, as a negative number.
func (c *TermChange) price(o Order, paid Paid) (tax exact.Number) {
	before, after := c.Hourly(o)
	left := c.Term.End.Sub(calendar.Later(c.Term.Start, o.At))
	if !c.IsDowngrade(o) {
		c.Hours = int64((left + time.Hour - 1) / time.Hour)
		c.Amount = after.Sub(before).Mul(exact.Int(c.Hours))
		return exact.Number{}
	}
	c.Hours = int64(left / time.Hour)
	payments := paid.unused(c.window())
	var unusedTax exact.Number
	c.Unused, unusedTax = payments.total()
	refundable := exact.Min(before.Mul(exact.Int(c.Hours)), c.Unused)
	c.Amount = exact.Min(after.Mul(exact.Int(c.Hours)).Sub(refundable), exact.Number{})
	_, tax = payments.take(c.Amount.Neg())
	return exact.Max(exact.Min(tax, unusedTax), exact.Number{}).Neg()
}

// window is the part of the term that the change is priced for.
func (c TermChange) window() calendar.Period { return lastHours(c.Term.End, c.Hours).Overlap(c.Term) }

// chargesOf adds up the charges for the terms that became more expensive.
func chargesOf(changes []TermChange) (sum exact.Number) {
	for _, c := range changes {
		sum = sum.Add(exact.Max(c.Amount, exact.Number{}))
	}
	return sum
}

// TermChanges returns an upgrade's or downgrade's arithmetic, term by term.
// An order from format 9 had one price for all terms, and priced an upgrade in one piece.
func (o Order) TermChanges() []TermChange {
	w := o.Working
	if len(w.Changes) > 0 {
		return w.Changes
	}
	c := TermChange{
		Term: o.Covers, Hours: w.Hours, Discount: w.Terms.Discount, OldUnitPrice: w.OldUnitPrice, UnitPrice: w.UnitPrice,
	}
	if o.Kind == Upgrade {
		c.Amount = w.NewHourly.Sub(w.OldHourly).Mul(exact.Int(w.Hours))
		return []TermChange{c}
	}
	var changes []TermChange
	for _, r := range w.Refunds {
		c.Term = r.Term
		c.Hours = r.Hours
		c.Unused = r.Unused
		c.Amount = r.Refund.Neg()
		changes = append(changes, c)
	}
	return changes
}
