package words

import (
	"strings"

	"meterbook/billing/book"
	"meterbook/billing/exact"
	"meterbook/billing/rating"
	"meterbook/views/locale"
)

// feeSum is like 2.9% + $0.30, with a text after the percentage.
func feeSum(l locale.Locale, b *book.Book, f rating.FeeRates, of string) string {
	var terms []string
	if !f.Percent.IsZero() {
		terms = append(terms, l.Exactly(f.Percent)+"%"+of)
	}
	if !f.Flat.IsZero() || len(terms) == 0 {
		terms = append(terms, l.Price(f.Flat, b.Currency))
	}
	return strings.Join(terms, " + ")
}

// fees adds up a line's fees. The line keeps only their sum, so their bounds and rounding are one step.
func (s *lineSteps) fees() {
	f, r := *s.Fee, s.ratedReadings()[0]
	percentages, flats := r.Value.Percent(f.Percent), f.Flat.Mul(exact.Int(r.Records))
	if !f.Percent.IsZero() {
		s.add(s.T("step.fee_percent"), s.Exactly(f.Percent)+"% × "+s.quantity(r.Value), s.unrounded(percentages))
	}
	if !f.Flat.IsZero() {
		s.add(s.T("step.fee_flat"), s.Count(r.Records)+" × "+s.price(f.Flat), s.unrounded(flats))
	}
	var rules []string
	if !f.Minimum.IsZero() {
		rules = append(rules, s.T("step.fee_at_least", "amount", s.price(f.Minimum)))
	}
	if f.Maximum != nil {
		rules = append(rules, s.T("step.fee_at_most", "amount", s.price(*f.Maximum)))
	}
	rules = append(rules, rounded(s.Locale, s.book.Rounding.Mode, s.book))
	s.add(s.T("step.fee_rules"), s.List(rules), s.unrounded(s.Subtotal.Sub(percentages).Sub(flats)))
	s.add(s.N("step.fee_total", r.Records), "", s.unrounded(s.Subtotal))
}

// feeSteps is the arithmetic of one event's fee, and returns that fee too.
func feeSteps(l locale.Locale, b *book.Book, c rating.Contribution) (steps []Step, fee exact.Number) {
	if c.Line != nil {
		b, _ = rating.ChargeOf(b, *c.Line)
	}
	steps = []Step{{
		Label: l.T("step.fee"), Sum: feeSum(l, b, *c.Fee, " × "+l.Exactly(c.Value)),
		Result: l.Unrounded(c.Fee.Unbounded(c.Value), b.Currency),
	}}
	fee, bound := c.Fee.Of(c.Value)
	if bound != "" {
		steps = append(steps, Step{Label: locale.Word(l, "step.fee", bound), Result: l.Unrounded(fee, b.Currency)})
	}
	fee = fee.Round(b.Rounding.Places, b.Rounding.Mode)
	return append(steps, Step{
		Label: l.T("step.its_fee"), Sum: rounded(l, b.Rounding.Mode, b), Result: l.Price(fee, b.Currency), Strong: true,
	}), fee
}
