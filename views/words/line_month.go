package words

import (
	"slices"
	"strings"
	"time"

	"meterbook/billing/book"
	"meterbook/billing/calendar"
	"meterbook/billing/exact"
	"meterbook/billing/money"
	"meterbook/billing/rating"
	"meterbook/views/locale"
)

func isMidnight(b *book.Book, t time.Time) bool { return calendar.Day.At(t, b.Zone).Start.Equal(t) }

// monthFrom tells a billing month from another in the same period.
func monthFrom(l locale.Locale, b *book.Book, start time.Time) string {
	l = l.In(b.Zone)
	if isMidnight(b, start) {
		return l.T("line.month_from", "day", l.Day(start))
	}
	return l.T("line.month_from", "day", l.Day(start)+" "+l.Clock(start))
}

// billingMonth formats a billing month by its days, or by its times if it does not start and end at midnight.
func billingMonth(l locale.Locale, b *book.Book, month calendar.Period) string {
	l = l.In(b.Zone)
	if isMidnight(b, month.Start) && isMidnight(b, month.End) {
		return DayRange(l, month)
	}
	return l.Zoned(l.T("explorer.range", "first", l.Stamp(month.Start), "last", l.Stamp(month.End)), month.Start)
}

func (s *lineSteps) month() {
	sum := billingMonth(s.Locale, s.book, s.Running.Month)
	if v := s.Running.Version; v != 0 {
		sum = s.N("step.month_version", int64(v), "month", sum)
	}
	s.add(s.T("step.month"), sum, "")
}

// monthSoFar adds the period's quantity to that of the month's earlier periods.
func (s *lineSteps) monthSoFar() {
	s.month()
	own, total := s.line.Quantity, s.Running.Quantity
	sum := s.T("step.so_far_sum", "earlier", s.Number(total.Sub(own)), "own", s.Number(own))
	s.add(s.T("step.so_far"), sum, s.quantity(total))
	if uncovered := s.line.Uncovered(); !uncovered.IsZero() {
		s.add(s.T("step.uncovered"), s.T("step.uncovered_why"), s.quantity(uncovered))
	}
}

// lessEarlierBills goes from the month's cost so far to the period's amount.
func (s *lineSteps) lessEarlierBills() {
	r := s.Running
	s.add(s.T("step.month_cost"), rounded(s.Locale, s.book.Rounding.Mode, s.book), s.Billed(r.Amount, s.book))
	s.add(s.T("step.billed_earlier"), "", s.Billed(r.Billed, s.book))
	sum := s.difference(r.Amount, r.Billed)
	if r.Amount < r.Billed {
		sum = s.T("step.at_least_zero", "sum", sum)
	}
	s.billed(sum)
}

func (s *lineSteps) difference(a, b money.Amount) string {
	return s.Billed(a, s.book) + " − " + s.Billed(b, s.book)
}

// credit is the whole arithmetic of the line that takes the plans' credit off.
func (s *lineSteps) credit() {
	r := s.Running
	s.month()
	for _, e := range s.Earned {
		s.add(s.T("step.included_with", "plan", Plan(s.Locale, s.book, e.Plan)), s.earned(e, s.price), s.unrounded(e.Total()))
	}
	s.add(s.T("step.month_credit"), "", s.price(s.Allowance))
	s.add(s.T("step.credit_covers"), s.creditedCharges(), s.price(r.Quantity))
	why := s.T("step.smaller")
	if r.Amount.Number().Cmp(exact.Min(s.Allowance, r.Quantity)) < 0 {
		why = s.T("step.credit_limited")
	}
	s.add(s.T("step.credit_used"), why, s.Billed(r.Amount, s.book))
	s.add(s.T("step.credited_earlier"), "", s.Billed(r.Billed, s.book))
	s.billed(s.difference(r.Billed, r.Amount))
}

// creditedCharges lists the charges that the credit is taken off.
func (s *lineSteps) creditedCharges() string {
	var names []string
	for _, e := range s.Earned {
		for _, version := range s.book.Since(s.Running.Month.Start) {
			plan := version.Plan(e.Plan)
			if plan == nil || plan.Credit == nil {
				continue
			}
			for _, c := range plan.Credit.Charges { // The month's first version of the plan gave the credit.
				if name := s.Name(c.Name); !slices.Contains(names, name) {
					names = append(names, name)
				}
			}
			break
		}
	}
	return s.List(names)
}

// earned is the arithmetic of one plan's part of an allowance or a credit.
func (s *lineSteps) earned(e rating.Earned, format func(exact.Number) string) string {
	if e.Formula != "" {
		return s.earnedByFormula(e)
	}
	factors := []string{format(e.Amount)}
	switch plan := s.book.Plan(e.Plan); {
	case e.Units == 1:
	case plan != nil && plan.Prepaid != nil:
		factors = append(factors, Units(s.Locale, s.book, e.Plan, e.Units))
	default:
		factors = append(factors, s.Quantity(exact.Int(e.Units), s.book.Resource))
	}
	if !e.IsProrated() {
		return s.T("step.in_full", "sum", strings.Join(factors, " × "))
	}
	held, full := s.T("step.hours", "hours", s.Number(e.Hours)), s.T("step.hours", "hours", s.Number(e.FullHours))
	days, whole := e.Hours.Mul(exact.Ratio(1, 24)).Int64()
	if fullDays, alsoWhole := e.FullHours.Mul(exact.Ratio(1, 24)).Int64(); whole && alsoWhole {
		held, full = s.N("count.days", days), s.N("count.days", fullDays)
	}
	return s.T("step.prorated", "amount", strings.Join(factors, " × "), "held", held, "full", full)
}

func (s *lineSteps) earnedByFormula(e rating.Earned) string {
	if e.Units == 1 {
		return Formula(e.Formula) + " = " + substituteReadings(s.Locale, e.Formula, e.Readings)
	}
	var totals []string
	for _, r := range e.Readings {
		totals = append(totals, string(r.Meter)+" = "+s.Number(r.Value))
	}
	return s.N("step.formula_each", e.Units, "formula", Formula(e.Formula), "totals", s.List(totals))
}
