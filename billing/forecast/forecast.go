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
	// shortestDay lacks the hour that a clock change takes.
	shortestDay = day - time.Hour
	// longestMonth includes the hour that a clock change adds.
	longestMonth = 31*day + time.Hour
)

// Since returns how far back Month needs spends: to the start of the previous month in any time zone.
func Since(month calendar.Period) time.Time { return month.Start.Add(-longestMonth - day) }

// Month forecasts a month's cost: what has been billed, plus the rest of the month at each product's recent rate.
// That is the rate of its last settled week, or its last month if it is billed monthly. A product with less than a day
// of bills has no rate yet. The spends are those from Since(month), in any order.
func Month(spends []bill.Spend, month calendar.Period, now time.Time) exact.Number {
	total := bill.Spent(spends, month)
	for _, spends := range byProduct(spends) {
		total = total.Add(exact.Max(unbilled(spends, month, now), exact.Number{}))
	}
	return total
}

// IsEarly reports whether Month leaves out the rate of some product, because its bills span less than a day.
func IsEarly(spends []bill.Spend, now time.Time) bool {
	for _, spends := range byProduct(spends) {
		if recent, _ := rateSpan(spends, now); recent.Length() < shortestDay {
			return true
		}
	}
	return false
}

func byProduct(spends []bill.Spend) map[billing.ProductID][]bill.Spend {
	products := map[billing.ProductID][]bill.Spend{}
	for _, s := range spends {
		products[s.Product] = append(products[s.Product], s)
	}
	return products
}

// rateSpan returns the time over which one product's rate is measured, and whether the product is billed monthly.
func rateSpan(spends []bill.Spend, now time.Time) (recent calendar.Period, monthly bool) {
	first := spends[0].Period.Start
	latest := spends[0].Period
	for _, s := range spends {
		first = calendar.Earlier(first, s.Period.Start)
		if s.Period.End.After(latest.End) {
			latest = s.Period
		}
	}
	if latest.Length() >= week {
		return latest, true
	}
	unusedTime := max(now.Sub(latest.End)-billDelay, 0)
	recent.End = latest.End.Add(unusedTime.Truncate(latest.Length()))
	recent.Start = calendar.Later(first, recent.End.Add(-week))
	return recent, false
}

// unbilled forecasts what one product will cost in the periods of the month that have no bill yet.
func unbilled(spends []bill.Spend, month calendar.Period, now time.Time) exact.Number {
	recent, monthly := rateSpan(spends, now)
	if recent.Length() < shortestDay || monthly && now.Sub(recent.End) > billDelay+longestMonth {
		return exact.Number{}
	}
	unit := recent.Length()
	if monthly {
		unit = month.Length()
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
