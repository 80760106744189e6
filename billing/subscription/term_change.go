package subscription

import (
	"cmp"
	"time"

	"meterbook/billing"
	"meterbook/billing/book"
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
	Unused       exact.Number       `json:"unused,omitzero"`      // For a refund: the cash that falls in those hours.
	Amount       exact.Number       `json:"amount"`               // Before tax and rounding; negative for a refund.
	Old          Selection          `json:"old,omitzero"`         // What the term had. Read it through Before.
	Months       int                `json:"months,omitempty"`     // The whole term's; zero for a trial.
	TermHours    int64              `json:"term_hours,omitempty"` // The whole term's, if it is prorated by term.
	Trial        bool               `json:"trial,omitempty"`
}

// termChange starts the change of a term, or of a part of it that has one discount, to a unit price.
func (p Pricing) termChange(old Term, unitPrice exact.Number) TermChange {
	c := TermChange{
		Term: old.Period, Old: old.Selection, Trial: old.Trial,
		Discount: old.Discount, Coupon: old.Coupon, OldUnitPrice: old.UnitPrice, UnitPrice: unitPrice,
	}
	if old.Trial {
		return c
	}
	c.Months = old.Months()
	if p.Book.Renewal.Prorate == book.ByTerm {
		c.TermHours = startedHours(old.Length())
	}
	return c
}

func startedHours(d time.Duration) int64 { return int64((d + time.Hour - 1) / time.Hour) }

// Before returns the plan and units that the term had before an order.
func (c TermChange) Before(o Order) Selection {
	return cmp.Or(c.Old, Selection{o.Working.OldPlan, o.Working.OldUnits})
}

// MonthsIn returns how many months' price some of the term's hours cost.
func (c TermChange) MonthsIn(hours int64) exact.Number {
	if c.TermHours == 0 {
		return exact.Ratio(hours, HoursInMonth)
	}
	return exact.Ratio(hours*int64(c.Months), c.TermHours)
}

// Hourly returns the term's price for an hour before and after an order, less its discount.
func (c TermChange) Hourly(o Order) (before, after exact.Number) {
	before = TermPrice{UnitPrice: c.OldUnitPrice, Discount: c.Discount}.Monthly(c.Before(o).Units)
	after = TermPrice{UnitPrice: c.UnitPrice, Discount: c.Discount}.Monthly(o.Units)
	return before.Mul(c.MonthsIn(1)), after.Mul(c.MonthsIn(1))
}

// IsDowngrade reports whether an order lowers the term's monthly total, or cancels it.
func (c TermChange) IsDowngrade(o Order) bool {
	before := c.OldUnitPrice.Mul(exact.Int(c.Before(o).Units))
	after := c.UnitPrice.Mul(exact.Int(o.Units))
	return o.Units == 0 || after.Cmp(before) < 0
}

// price sets the hours and the amount. For a refund it returns the tax that goes back with it, as a negative number.
func (c *TermChange) price(o Order, paid Paid) (tax exact.Number) {
	before, after := c.Hourly(o)
	left := c.Term.End.Sub(calendar.Later(c.Term.Start, o.At))
	if !c.IsDowngrade(o) {
		c.Hours = startedHours(left)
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
