package budget_test

import (
	"fmt"
	"testing"
	"time"

	"meterbook/billing/bill"
	"meterbook/billing/budget"
	"meterbook/billing/calendar"
)

func TestLastMonthIsCheckedOnlyWhenItGetsABill(t *testing.T) {
	b := budget.Budget{Amount: 10, Percents: []int64{100}}
	spends := []bill.Spend{
		{Period: calendar.Period{Start: date(3, 31), End: date(4, 1)}, Amount: 10},
		{Period: calendar.Period{Start: date(4, 1), End: date(4, 2)}, Amount: 10},
	}
	for earliest, want := range map[time.Time]string{date(3, 31): "[2026-03 2026-04]", date(4, 1): "[2026-04]"} {
		var months []string
		for _, alert := range b.AlertsSince(earliest, date(4, 1).Location(), spends, date(4, 2)) {
			months = append(months, alert.Facts.Month)
		}
		if got := fmt.Sprint(months); got != want {
			t.Errorf("since %s: got %s, want %s", earliest, got, want)
		}
	}
}
