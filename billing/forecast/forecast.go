// Package forecast says what a month's usage will come to, from the bills so far.
package forecast

import (
	"time"

	"meterbook/billing"
	"meterbook/billing/bill"
	"meterbook/billing/calendar"
	"meterbook/billing/exact"
)

const (
	day = 24 * time.Hour
	// week is long enough to even out a weekend.
	week = 7 * day
	// billDelay is how long after a period's end it counts as unused if it has no bill.
	billDelay = day
	// longestMonth includes the hour that a clock change adds.
	longestMonth = 31*day + time.Hour
)

// Since returns how far back Month needs spends: to the start of the previous month in any time zone.
func Since(month calendar.Period) time.Time { return month.Start.Add(-longestMonth - day) }

// Month forecasts a month's cost: what has been billed, plus the rest of the month at each product's recent rate.
// That is the rate of its last settled week, or its last month if it is billed monthly. The spends are those from
// Since(month), in any order.
func Month(spends []bill.Spend, month calendar.Period, now time.Time) exact.Number {
	total := bill.Spent(spends, month)
	products := map[billing.ProductID][]bill.Spend{}
	for _, s := range spends {
		products[s.Product] = append(products[s.Product], s)
	}
	for _, spends := range products {
		total = total.Add(exact.Max(unbilled(spends, month, now), exact.Number{}))
	}
	return total
}

// unbilled forecasts what one product will cost in the periods of the month that have no bill yet.
func unbilled(spends []bill.Spend, month calendar.Period, now time.Time) exact.Number {
	first := spends[0].Period.Start
	latest := spends[0].Period
	for _, s := range spends {
		first = calendar.Earlier(first, s.Period.Start)
		if s.Period.End.After(latest.End) {
			latest = s.Period
		}
	}
	unusedTime := max(now.Sub(latest.End)-billDelay, 0)
	recent := latest
	unit := month.Length()
	if latest.Length() < week {
		recent.End = latest.End.Add(unusedTime.Truncate(latest.Length()))
		recent.Start = calendar.Later(first, recent.End.Add(-week))
		unit = recent.Length()
	} else if unusedTime > longestMonth {
		return exact.Number{}
	}
	var cost exact.Number
	for _, s := range spends {
		if overlap := s.Period.Overlap(recent).Length(); overlap > 0 {
			cost = cost.Add((s.Amount - s.OneOff).Number().Mul(share(overlap, s.Period.Length())))
		}
	}
	return cost.Mul(share(month.Overlap(calendar.Period{Start: recent.End, End: month.End}).Length(), unit))
}

func share(part, whole time.Duration) exact.Number {
	return exact.Int(1).Share(exact.Int(int64(part)), exact.Int(int64(whole)))
}
