package words

import (
	"cmp"

	"meterbook/billing/book"
	"meterbook/billing/exact"
	"meterbook/billing/rating"
	"meterbook/views/locale"
)

// lineSteps collects the arithmetic of one line.
type lineSteps struct {
	locale.Locale
	*rating.Working
	line   rating.Line
	book   *book.Book   // The version that priced the line.
	charge *book.Charge // Nil on a credit.
	steps  []Step
}

func (s *lineSteps) add(label, sum, result string) {
	s.steps = append(s.steps, Step{Label: label, Sum: sum, Result: result})
}

func (s *lineSteps) billed(sum string) {
	s.steps = append(s.steps, Step{Label: s.T("step.billed"), Sum: sum, Result: s.Billed(s.line.Amount, s.book), Strong: true})
}

func (s *lineSteps) unrounded(n exact.Number) string { return s.Unrounded(n, s.book.Currency) }

func (s *lineSteps) price(n exact.Number) string { return s.Price(n, s.book.Currency) }

func (s *lineSteps) quantity(n exact.Number) string { return s.Quantity(n, s.charge.Unit) }

// ratedReadings returns the readings that the prices were applied to.
func (s *lineSteps) ratedReadings() []rating.Reading {
	if s.Running != nil {
		return s.Running.Readings
	}
	return s.Readings
}

// percentiles says which sample each percentile meter read.
func (s *lineSteps) percentiles() {
	for _, r := range s.Readings {
		m := s.book.Meter(r.Meter)
		if m.Aggregate != book.Percentile || r.Records == 0 {
			continue
		}
		percent := s.Exactly(m.Percent)
		sum := s.N("step.percentile_rank", r.Records, "percent", percent, "rank", s.Count(rating.Rank(m.Percent, r.Records)))
		if s.charge.AccountWide {
			sum = s.T("step.percentile_pooled", "percent", percent)
		}
		s.add(s.Name(m.Name), sum, s.Number(r.Value))
	}
}

// deductions takes off the free and included quantities, and counts the packages of the rest.
func (s *lineSteps) deductions() {
	whole := s.line.RatedQuantity()
	rest := whole.Sub(s.Free).Sub(s.Included)
	if !s.Free.IsZero() {
		s.add(s.T("step.free"), s.quantity(s.Free), s.unrounded(exact.Number{}))
	}
	for _, e := range s.Earned {
		s.add(s.T("step.included_with", "plan", Plan(s.Locale, s.book, e.Plan)), s.earned(e, s.Number), s.quantity(e.Total()))
	}
	if !s.Allowance.IsZero() {
		sum := s.Number(whole)
		if !s.Free.IsZero() {
			sum += " − " + s.Number(s.Free)
		}
		sum += " − " + s.Number(s.Allowance)
		if s.Included.Cmp(s.Allowance) < 0 {
			sum = s.T("step.at_least_zero", "sum", sum)
		}
		s.add(s.T("step.beyond_included"), sum, s.quantity(rest))
	}
	if !s.Packages.IsZero() {
		sum := s.T("step.packages_sum", "quantity", s.quantity(rest), "size", s.Number(s.charge.Package))
		s.add(s.T("step.packages"), sum, tierQuantity(s.Locale, s.charge, s.Packages))
	}
}

// prices goes from the quantity that is paid for to the amount before rounding.
func (s *lineSteps) prices() {
	c := s.charge
	for _, slice := range s.Slices {
		sum := tierQuantity(s.Locale, c, slice.Quantity) + " × " + s.price(slice.Price)
		if !slice.Per.IsZero() {
			sum += " ÷ " + s.Number(slice.Per)
		}
		if !slice.Flat.IsZero() {
			sum += " + " + s.price(slice.Flat)
		}
		s.add(Tier(s.Locale, c, slice.Tier), sum, s.unrounded(slice.Cost()))
	}
	if s.Fee != nil {
		s.fees()
	}
	if s.Factor != nil {
		s.add(cmp.Or(s.Name(c.FactorName), s.T("step.factor")),
			s.unrounded(s.Subtotal)+" × "+substituteReadings(s.Locale, c.Factor.Source, s.ratedReadings()),
			s.unrounded(s.Subtotal.Mul(*s.Factor)))
	}
	if s.Bound != "" {
		s.add(locale.Word(s.Locale, "step", s.Bound), "", s.unrounded(s.Exact))
	}
}
