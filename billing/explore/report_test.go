package explore_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"meterbook/billing/bill"
	"meterbook/billing/book"
	"meterbook/billing/calendar"
	"meterbook/billing/exact"
	"meterbook/billing/explore"
	"meterbook/billing/money"
	"meterbook/billing/rating"
	"meterbook/billing/subscription"
)

// threeDays are 2 to 4 April. They are compared with 30 March to 1 April.
func threeDays(by explore.Dimension) explore.Query {
	return explore.Query{Span: span("2026-04-02", "2026-04-05"), Zone: newYork, Step: calendar.Day, By: by}
}

func costing(amount money.Amount) rating.Part {
	return rating.Part{Resource: "r1", Plan: "payg", Region: "eu", Charge: "calls", Amount: amount * money.Unit}
}

// totals is like "[1 2 0] = 3, before 5": what is billed in each bar, the total, and that of the range before.
func totals(r *explore.Report) string {
	sum := r.Sum(r.Rows())
	return fmt.Sprintf("%v = %s, before %s", sum.Billed, sum.Total, sum.Previous)
}

// groups is like "api/calls 3, tax 1". A row of orders is marked with a star.
func groups(r *explore.Report) string {
	var all []string
	for _, row := range r.Rows() {
		name := strings.Trim(fmt.Sprintf("%s/%s%s", row.Product, row.ID, row.Line), "/")
		if row.Prepaid {
			name += "*"
		}
		all = append(all, name+" "+row.Total.String())
	}
	return strings.Join(all, ", ")
}

func TestABillCountsInItsOwnPeriod(t *testing.T) {
	for name, c := range map[string]struct {
		period calendar.Period
		amount money.Amount
		want   string
	}{
		"the first hour":         {span("2026-04-02", "2026-04-02 01:00"), 5, "[5 0 0] = 5, before 0"},
		"the last hour":          {span("2026-04-04 23:00", "2026-04-05"), 5, "[0 0 5] = 5, before 0"},
		"the hour before":        {span("2026-04-01 23:00", "2026-04-02"), 5, "[0 0 0] = 0, before 5"},
		"the hour after":         {span("2026-04-05", "2026-04-05 01:00"), 5, "[0 0 0] = 0, before 0"},
		"a day of another zone":  {span("2026-04-02 20:00", "2026-04-03 20:00"), 5, "[0 5 0] = 5, before 0"},
		"a middle at midnight":   {span("2026-04-02 12:00", "2026-04-03 12:00"), 5, "[0 5 0] = 5, before 0"},
		"a month is spread":      {span("2026-04-01", "2026-05-01"), 60, "[2 2 2] = 6, before 2"},
		"so is its adjustment":   {span("2026-04-01", "2026-05-01"), -60, "[-2 -2 -2] = -6, before -2"},
		"no millionth goes lost": {span("2026-04-02", "2026-04-05"), 1, "[0.333333 0.333333 0.333334] = 1, before 0"},
		"the largest amount": {
			span("2026-04-02", "2026-04-06"), 1e12, "[250000000000 250000000000 250000000000] = 750000000000, before 0",
		},
	} {
		r := explore.NewReport(threeDays(explore.ByProduct))
		r.AddBilled("api", c.period, costing(c.amount))
		if got := totals(r); got != c.want {
			t.Errorf("%s: got %s, want %s", name, got, c.want)
		}
	}
}

func TestAChartOfHoursSpreadsADailyBill(t *testing.T) {
	shortDay := span("2026-03-08", "2026-03-09")
	r := explore.NewReport(explore.Query{Span: shortDay, Zone: newYork, Step: calendar.Hour, By: explore.ByProduct})
	r.AddBilled("api", shortDay, costing(46))
	if got := r.Rows()[0].Billed; !slices.Equal(got, slices.Repeat([]money.Amount{2 * money.Unit}, 23)) {
		t.Errorf("got %v, want 2 in each of 23 hours", got)
	}
}

func TestBarsOfMonthsAreCutToTheRange(t *testing.T) {
	r := explore.NewReport(explore.Query{Span: span("2026-04-21", "2026-05-11"), Zone: newYork, Step: calendar.Month})
	want := []calendar.Period{span("2026-04-21", "2026-05-01"), span("2026-05-01", "2026-05-11")}
	if !slices.EqualFunc(r.Bars, want, isSame) {
		t.Errorf("got %v", r.Bars)
	}
}

func TestAnEstimateIsSpreadOverTheTimeSoFar(t *testing.T) {
	pending := func(period calendar.Period, amount money.Amount) explore.Pending {
		summary := bill.Summary{Product: "api", Period: period, Total: amount * money.Unit}
		return explore.Pending{Bill: bill.Bill{Summary: summary}, Parts: []rating.Part{costing(amount)}}
	}
	e := explore.Estimate{At: at("2026-04-03 12:00"), Pending: []explore.Pending{
		pending(span("2026-04-01", "2026-05-01"), 10), // 4 a day for two days and a half.
		pending(span("2026-04-03", "2026-04-04"), 7),
	}}
	r := explore.NewReport(threeDays(explore.ByProduct))
	r.AddBilled("api", span("2026-04-02", "2026-04-03"), costing(1))
	r.AddEstimate(e)
	got := fmt.Sprint(e.Total(), "; ", r.Estimated, " = ", r.Sum(r.Rows()).Estimated, "; ", totals(r))
	if want := "17; [4 9 0] = 13; [1 0 0] = 14, before 4"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestCostsAreGroupedLargestFirst(t *testing.T) {
	day := span("2026-04-02", "2026-04-03")
	order := subscription.Order{
		Product: "api", Subscription: "s1", Plan: "team", Region: "us", At: day.Start,
		Amount: 22 * money.Unit, Tax: 2 * money.Unit,
	}
	report := func(q explore.Query) string {
		r := explore.NewReport(q)
		r.AddBilled("api", day, costing(10))
		r.AddBilled("api", day, rating.Part{Charge: book.DiscountLine, Amount: -money.Unit})
		r.AddBilled("db", day, costing(40))
		r.AddBilled("db", day, rating.Part{Charge: book.TaxLine, Amount: 4 * money.Unit})
		r.AddOrder(order)
		return groups(r)
	}
	for by, want := range map[explore.Dimension]string{
		explore.ByProduct:  "db 44, api 31",
		explore.ByPlan:     "db/payg 40, api/team 20, api/payg 10, tax 6, discount -1",
		explore.ByResource: "db/r1 40, api/s1* 20, api/r1 10, tax 6, discount -1",
		explore.ByRegion:   "eu 50, us 20, tax 6, discount -1",
		explore.ByCharge:   "db/calls 40, api/team* 20, api/calls 10, tax 6, discount -1",
	} {
		if got := report(threeDays(by)); got != want {
			t.Errorf("by %s: got %s, want %s", by, got, want)
		}
	}
	oneProduct := threeDays(explore.ByRegion)
	oneProduct.Product = "db"
	if got, want := report(oneProduct), "eu 40, tax 4"; got != want {
		t.Errorf("one product: got %s, want %s", got, want)
	}
}

func TestAnOrderCountsWhenPaidOrOverItsTerm(t *testing.T) {
	purchase := subscription.Order{
		Product: "api", Subscription: "s1", At: at("2026-04-01"), Covers: span("2026-04-01", "2026-05-01"),
		Amount: 33 * money.Unit, Tax: 3 * money.Unit,
	}
	// It returns 2 for the last day of one term, and 30 for the 30 days of the next.
	refund := subscription.Order{
		Product: "api", Subscription: "s1", At: at("2026-04-03"), Covers: span("2026-04-03", "2026-05-04"),
		Amount: -32 * money.Unit,
		Working: subscription.Working{Refunds: []subscription.TermRefund{
			{Term: span("2026-03-04", "2026-04-04"), Refund: exact.Int(2)},
			{Term: span("2026-04-04", "2026-05-04"), Refund: exact.Int(30)},
		}},
	}
	for name, c := range map[string]struct {
		order  subscription.Order
		spread bool
		want   string
		listed int
	}{
		"paid before the range": {purchase, false, "[0 0 0] = 0, before 33", 0},
		"spread, with its tax":  {purchase, true, "[1.1 1.1 1.1] = 3.3, before 1.1", 1},
		"a refund when paid":    {refund, false, "[0 -32 0] = -32, before 0", 1},
		"a refund by term":      {refund, true, "[0 -2 -1] = -3, before 0", 1},
	} {
		q := threeDays(explore.ByProduct)
		q.Spread = c.spread
		r := explore.NewReport(q)
		r.AddOrder(c.order)
		if got := totals(r); got != c.want || len(r.Orders) != c.listed {
			t.Errorf("%s: got %s with %d orders, want %s with %d", name, got, len(r.Orders), c.want, c.listed)
		}
	}
}
