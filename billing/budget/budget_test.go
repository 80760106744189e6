package budget_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"meterbook/billing"
	"meterbook/billing/bill"
	"meterbook/billing/budget"
	"meterbook/billing/calendar"
	"meterbook/billing/exact"
	"meterbook/billing/money"
	"meterbook/billing/notice"
)

func date(month time.Month, day int) time.Time {
	return time.Date(2026, month, day, 0, 0, 0, 0, time.UTC)
}

func TestABudgetNeedsAnAmountAndUpToTenPercentages(t *testing.T) {
	ten := []int64{1, 2, 3, 4, 5, 6, 7, 8, 9, 10}
	for name, c := range map[string]struct {
		amount   money.Amount
		percents []int64
		want     []int64
		badField string
	}{
		"sorted, without repeats":     {amount: 1, percents: []int64{100, 50, 100}, want: []int64{50, 100}},
		"no percentages":              {amount: 1},
		"the lowest and the highest":  {amount: 1, percents: []int64{1000, 1}, want: []int64{1, 1000}},
		"a repeat is not an eleventh": {amount: 1, percents: append([]int64{10}, ten...), want: ten},
		"eleven":                      {amount: 1, percents: append([]int64{11}, ten...), badField: "percents"},
		"0%":                          {amount: 1, percents: []int64{0}, badField: "percents"},
		"1,001%":                      {amount: 1, percents: []int64{1001}, badField: "percents"},
		"no amount":                   {amount: 0, badField: "amount"},
		"a negative amount":           {amount: -1, badField: "amount"},
	} {
		got, err := budget.Budget{Amount: c.amount, Percents: c.percents}.Checked()
		if billing.FieldOf(err) != c.badField || err == nil && !slices.Equal(got.Percents, c.want) {
			t.Errorf("%s: got %v, %v", name, got.Percents, err)
		}
	}
}

func TestAMonthCountsItsOwnBillsAndForecastsTheRest(t *testing.T) {
	// The product api costs 10 a day from 30 March through 10 April. The monthly product cost 62 in March.
	march := calendar.Period{Start: date(3, 1), End: date(4, 1)}
	spends := []bill.Spend{{Product: "monthly", Period: march, Amount: 62 * money.Unit}}
	for _, day := range calendar.Day.Split(calendar.Period{Start: date(3, 30), End: date(4, 11)}, time.UTC) {
		spends = append(spends, bill.Spend{Product: "api", Period: day, Amount: 10 * money.Unit})
	}
	shanghai := time.FixedZone("", 8*60*60)
	for name, c := range map[string]struct {
		product billing.ProductID
		at      time.Time
		zone    *time.Location
		want    string // The month, what is spent and what is expected.
	}{
		"20 more days at 10":              {"api", date(4, 10), time.UTC, "2026-04 100 300"},
		"a monthly product repeats":       {"monthly", date(4, 10), time.UTC, "2026-04 0 62"},
		"the whole account":               {"", date(4, 10), time.UTC, "2026-04 100 362"},
		"a product without bills":         {"other", date(4, 10), time.UTC, "2026-04 0 0"},
		"a past month has no forecast":    {"", date(3, 31), time.UTC, "2026-03 82 82"},
		"the month is that of the zone":   {"other", date(4, 1).Add(-8 * time.Hour), shanghai, "2026-04 0 0"},
		"a day counts where its noon is":  {"api", date(3, 31), shanghai, "2026-03 20 20"},
		"a month's bill is split by time": {"monthly", date(3, 31), shanghai, "2026-03 184/3 184/3"}, // 62 × 736 ÷ 744
	} {
		s := budget.Budget{Product: c.product}.In(c.at, c.zone, spends, date(4, 11).Add(time.Hour))
		if got := fmt.Sprint(s.Name, " ", s.Spent, " ", s.Expected); got != c.want {
			t.Errorf("%s: got %s, want %s", name, got, c.want)
		}
	}
}

func TestAlertsOfABudgetOf200(t *testing.T) {
	for name, c := range map[string]struct {
		percents        []int64
		forecast        bool
		spent, expected string
		want            string
	}{
		"just under a percentage": {[]int64{50}, false, "99.999999", "100", ""},
		"exactly at it":           {[]int64{50, 80}, false, "100", "100", "budget_reached 50% 100"},
		"two with one bill": {
			[]int64{50, 80, 100}, false, "170", "170", "budget_reached 50% 170, budget_reached 80% 170",
		},
		"forecast switched off":  {nil, false, "10", "500", ""},
		"forecast at the budget": {nil, true, "10", "200", ""},
		"forecast over it":       {nil, true, "10", "200.0000015", "budget_forecast 0% 200.000002"},
		"forecast beside 50%": {
			[]int64{50, 100}, true, "100", "300", "budget_reached 50% 100, budget_forecast 0% 300",
		},
		"no forecast beside 100%": {[]int64{100}, true, "200", "300", "budget_reached 100% 200"},
		"spent, but not reported": {[]int64{150}, true, "250", "280", "budget_forecast 0% 280"},
		"more than an amount":     {nil, true, "10", "1e15", "budget_forecast 0% 1000000000000"},
	} {
		s := budget.Standing{Budget: budget.Budget{Amount: 200 * money.Unit, Percents: c.percents, Forecast: c.forecast}}
		s.Spent, _ = exact.Parse(c.spent)
		s.Expected, _ = exact.Parse(c.expected)
		var alerts []string
		for _, a := range s.Alerts() {
			alerts = append(alerts, fmt.Sprintf("%s %d%% %s", a.Kind, a.Facts.Percent, a.Facts.Spent))
		}
		if got := strings.Join(alerts, ", "); got != c.want {
			t.Errorf("%s: got %q, want %q", name, got, c.want)
		}
	}
}

func TestAnAlertIsRepeatedOnlyForAnotherMonthOrBudget(t *testing.T) {
	first := budget.Standing{
		Budget: budget.Budget{Product: "api", Amount: 200 * money.Unit, Percents: []int64{50}},
		Name:   "2026-04", Spent: exact.Int(180),
	}
	alert := first.Alerts()[0]
	if f := alert.Facts; alert.Kind != notice.BudgetReached ||
		f.Product != "api" || f.Month != "2026-04" || f.Amount != first.Amount {
		t.Errorf("the alert is %+v", alert)
	}
	for name, c := range map[string]struct {
		change func(*budget.Standing)
		isNew  bool
	}{
		"another bill":       {func(s *budget.Standing) { s.Spent = exact.Int(190) }, false},
		"another month":      {func(s *budget.Standing) { s.Name = "2026-05" }, true},
		"another amount":     {func(s *budget.Standing) { s.Amount++ }, true},
		"another product":    {func(s *budget.Standing) { s.Product = "" }, true},
		"another percentage": {func(s *budget.Standing) { s.Percents = []int64{80} }, true},
	} {
		later := first
		c.change(&later)
		if isNew := later.Alerts()[0].Occasion != alert.Occasion; isNew != c.isNew {
			t.Errorf("%s: new is %t", name, isNew)
		}
	}
}
