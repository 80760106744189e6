package words

import (
	"slices"

	"meterbook/billing"
	"meterbook/billing/bill"
	"meterbook/billing/book"
	"meterbook/billing/rating"
	"meterbook/views/locale"
)

// AddedLine names a line that a bill adds after its charges.
func AddedLine(l locale.Locale, id billing.ChargeID) string {
	if rating.IsShortfallLine(id) {
		return l.T("line.commitment")
	}
	return locale.Word(l, "line", id)
}

// Coupon says which coupon gave a discount. It is empty if none did.
func Coupon(l locale.Locale, code billing.CouponCode) string {
	if code == "" {
		return ""
	}
	return l.T("coupon.named", "code", string(code))
}

// ShortfallSteps is the arithmetic of a commitment's line.
func ShortfallSteps(l locale.Locale, b *book.Book, s rating.Shortfall) []Step {
	steps := []Step{{
		Label: l.T("commitment.amount"), Sum: Dotted(string(s.Commitment), DayRange(l.In(b.Zone), s.Span)),
		Result: l.Billed(s.Committed, b),
	}}
	if b.Period(s.Span.Start).End.Before(s.Span.End) {
		steps = append(steps, Step{
			Label: l.T("step.earlier_periods"), Sum: l.T("step.net_usage"), Result: l.Billed(-s.EarlierPeriods, b),
		})
	}
	return append(steps,
		Step{Label: l.T("step.this_period"), Sum: l.T("step.net_usage"), Result: l.Billed(-s.LastPeriod, b)},
		Step{Label: l.T("line.commitment"), Result: l.Billed(s.Amount(), b), Strong: true})
}

// WhyRerated says why a period got an adjustment that is not an admin's correction.
func WhyRerated(l locale.Locale, b *book.Book, adjustment bill.Bill) string {
	ofUsage := func(line rating.Line) bool { return b.Charge(line.Charge) != nil }
	if rating.AmountOf(adjustment.Changes, rating.ShortfallLine(b)) != 0 && !slices.ContainsFunc(adjustment.Changes, ofUsage) {
		return l.T("bill.shortfall_changed")
	}
	if !adjustment.Statement.Opening.IsZero() {
		return l.T("bill.rerated_month")
	}
	return l.T("bill.rerated")
}
