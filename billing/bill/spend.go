package bill

import (
	"time"

	"meterbook/billing/calendar"
	"meterbook/billing/exact"
	"meterbook/billing/money"
)

// In is the part of a spend that belongs to a span of whole days. A month's
// is spread evenly; a shorter period's goes whole to the day that has its middle.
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

// Spent adds up what In gives for some spends. Most are an hour's, which need no fractions.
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
