package bill

import (
	"time"

	"meterbook/billing/calendar"
	"meterbook/billing/exact"
	"meterbook/billing/money"
)

// In returns the part of a spend that belongs to a span of whole days. A month's spend is spread evenly. A shorter
// period's counts whole on the day of its midpoint.
func (s Spend) In(days calendar.Period) exact.Number {
	length := s.Period.Length()
	if length > 48*time.Hour {
		return s.Amount.Number().Mul(exact.Ratio(int64(max(s.Period.Overlap(days).Length(), 0)), int64(length)))
	}
	if days.Contains(s.Period.Start.Add(length / 2)) {
		return s.Amount.Number()
	}
	return exact.Number{}
}

// Spent returns how much of some spends belongs to a span of whole days, as Spend.In divides them. Most lie wholly
// inside or outside the span, and so need no fractions.
func Spent(spends []Spend, days calendar.Period) (sum exact.Number) {
	var whole money.Amount
	for _, s := range spends {
		switch {
		case !s.Period.Start.Before(days.End) || !s.Period.End.After(days.Start):
		case !s.Period.Start.Before(days.Start) && !s.Period.End.After(days.End):
			whole += s.Amount
		default:
			sum = sum.Add(s.In(days))
		}
	}
	return sum.Add(whole.Number())
}
