package forecast_test

import (
	"slices"
	"testing"
	"time"

	"meterbook/billing"
	"meterbook/billing/bill"
	"meterbook/billing/calendar"
	"meterbook/billing/forecast"
	"meterbook/billing/money"
)

// april takes a day of April 2026; 0 is 31 March.
func april(day int) time.Time { return time.Date(2026, 4, day, 0, 0, 0, 0, time.UTC) }

func each(cycle calendar.Cycle, from, to int, amount money.Amount) (spends []bill.Spend) {
	for _, p := range cycle.Split(calendar.Period{Start: april(from), End: april(to)}, time.UTC) {
		spends = append(spends, bill.Spend{Product: billing.ProductID(cycle), Period: p, Amount: amount * 1_000_000})
	}
	return spends
}

func TestMonth(t *testing.T) {
	const hour, day, month = calendar.Hour, calendar.Day, calendar.Month
	for _, c := range []struct {
		name   string
		spends []bill.Spend
		today  int
		want   string
	}{
		{"nothing", nil, 10, "0"},
		{"10 a day", each(day, -20, 11, 10), 11, "300"},
		{"yesterday is not settled yet", each(day, -20, 10, 10), 11, "300"},
		{"only the last week sets the rate", slices.Concat(each(day, 1, 4, 100), each(day, 4, 11, 10)), 11, "570"},
		{"last month sets it on the first", each(day, -20, 1, 10), 1, "300"},
		{"one busy hour", each(hour, 10, 11, 7)[23:], 11, "7"},
		{"a day of hours", each(hour, 10, 11, 1), 11, "504"},
		{"two days old", each(day, 9, 11, 10), 11, "220"},
		{"three quiet days: 70, and 20 days at 40 ÷ 7", each(day, 1, 8, 10), 12, "184.29"},
		{"given up", each(day, 1, 4, 10), 20, "30"},
		{"a monthly bill repeats", each(month, 0, 1, 14), 30, "14"},
		{"unless it has stopped", each(month, -40, -39, 14), 10, "0"},
		{"products add up", slices.Concat(each(hour, 1, 11, 1), each(day, 1, 11, 10), each(month, 0, 1, 14)), 11, "1034"},
		{"a refund is not projected", each(day, 10, 11, -5), 11, "-5"},
		{"the month is over", each(day, 1, 33, 10), 33, "300"},
	} {
		got := forecast.Month(c.spends, month.At(april(1), time.UTC), april(c.today))
		if want, _ := money.Parse(c.want); got.Fixed(2) != want.Number().Fixed(2) {
			t.Errorf("%s: %s, want %s", c.name, got.Fixed(2), c.want)
		}
	}
}
