package advice_test

import (
	"fmt"
	"testing"
	"time"

	"meterbook/billing"
	"meterbook/billing/advice"
	"meterbook/billing/book"
	"meterbook/billing/calendar"
	"meterbook/billing/exact"
	"meterbook/billing/formula"
	"meterbook/billing/money"
	"meterbook/billing/subscription"
)

func TestAdviceRestsOnTheLast30DaysThatHaveEnded(t *testing.T) {
	now := april(11).Add(90 * time.Minute)
	for _, c := range []struct {
		cycle calendar.Cycle
		since time.Time
		want  string // How many periods, from the start of the oldest to the end of the newest.
	}{
		{calendar.Hour, time.Time{}, "720: 03-12 01h to 04-11 01h"},
		{calendar.Day, time.Time{}, "30: 03-12 00h to 04-11 00h"},
		{calendar.Month, time.Time{}, "1: 03-01 00h to 04-01 00h"},
		{calendar.Day, april(9), "2: 04-09 00h to 04-11 00h"},
		{calendar.Day, april(9).Add(-time.Second), "3: 04-08 00h to 04-11 00h"},
		{calendar.Day, april(11), "0"},
		{calendar.Month, april(1), "0"},
	} {
		periods := advice.Window(&book.Book{Cycle: c.cycle, Zone: time.UTC}, c.since, now)
		got := fmt.Sprint(len(periods))
		if n := len(periods); n > 0 {
			got += periods[n-1].Start.Format(": 01-02 15h") + periods[0].End.Format(" to 01-02 15h")
		}
		if got != c.want {
			t.Errorf("%s since %s: got %s, want %s", c.cycle, c.since, got, c.want)
		}
	}
}

func describeIdle(a advice.Advice) (text string) {
	for _, idle := range a.Idle {
		text += fmt.Sprintf("%s cost %s since %d;", idle.Resource, idle.Cost, idle.Since.Day())
	}
	return text
}

func TestAResourceIsIdleAfterAWeekOfBillsWithoutWork(t *testing.T) {
	// Its storage costs 2 a day, and the week runs from 4 April.
	const idle = "a cost 14 since 4;"
	for name, c := range map[string]struct {
		setUp func(*account, *advice.Holding)
		want  string
	}{
		"it never worked": {func(*account, *advice.Holding) {}, idle},
		"work before the week": {
			func(a *account, _ *advice.Holding) { a.report("a", "job", april(4).Add(-time.Second), 1) }, idle,
		},
		"work in the week":    {func(a *account, _ *advice.Holding) { a.report("a", "job", april(4), 1) }, ""},
		"work today":          {func(a *account, _ *advice.Holding) { a.report("a", "job", april(11), 1) }, ""},
		"a level is not work": {func(a *account, _ *advice.Holding) { a.report("a", "size", april(9), 4) }, idle},
		"it costs nothing":    {func(a *account, _ *advice.Holding) { a.report("a", "size", april(2), 0) }, ""},
		"it is suspended":     {func(_ *account, h *advice.Holding) { h.Holds.Admin = april(11) }, ""},
		"it is too young":     {func(_ *account, h *advice.Holding) { h.CreatedAt = april(5) }, ""},
		"the costliest is first": {func(a *account, _ *advice.Holding) {
			a.add("b", "payg", 0)
			a.report("b", "size", april(1), 10)
		}, "b cost 35 since 4;" + idle},
	} {
		a := newAccount(bookWith(payg))
		h := a.add("a", "payg", 0)
		a.report("a", "size", april(1), 4)
		c.setUp(a, h)
		if got := describeIdle(a.advice()); got != c.want {
			t.Errorf("%s: got %q, want %q", name, got, c.want)
		}
	}
}

func TestWithoutEventsAResourceIsIdleIfItsNumbersAreZero(t *testing.T) {
	a := newAccount(must(book.Load([]byte(`
product: p
name: P
currency: USD
timezone: UTC
cycle: day
meters: {active: {aggregate: resources}}
charges: {hosting: {quantity: active, price: 3}}
attributes: {jobs: {default: 0}}
`))))
	a.add("empty", "standard", 0)
	a.add("used", "standard", 0).Values[0] = formula.NumberValue(exact.Int(1))
	if got, want := describeIdle(a.advice()), "empty cost 21 since 4;"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestASubscriptionWithoutResourcesIsUnusedUnlessItIsEnding(t *testing.T) {
	a := newAccount(bookWith(payg, reserved))
	a.add("a", "reserved", 1)
	a.add("b", "payg", 1).Region = "us"
	a.subscribe("used", "eu", 10)
	a.subscribe("unused", "us", 10)
	a.subscribe("ending", "us", 10).Renewal = subscription.None
	if unused := a.advice().Unused; len(unused) != 1 || unused[0].ID != "unused" {
		t.Errorf("got %+v", unused)
	}
}

func TestASubscriptionIsComparedWithPayingAsYouGo(t *testing.T) {
	a := newAccount(bookWith(reserved, payg))
	a.add("a", "reserved", 3)
	a.report("a", "size", april(1), 4) // Storage is billed on both plans.
	late := a.add("b", "payg", 1)
	late.History = append(late.History, billing.Phase{From: april(9), Plan: "reserved", State: billing.Active})
	a.add("elsewhere", "reserved", 50).Region = "us"

	coverage, scenarios := advice.NewCoverage(a.Book, *a.subscribe("s", "eu", 10), a.resources())
	for _, period := range advice.Window(a.Book, april(1), a.Now) {
		coverage.Add(a.rate(period, scenarios))
	}
	tenDays := calendar.Period{Start: april(1), End: april(11)}
	if coverage.Rival.ID != "payg" || coverage.Span != tenDays {
		t.Errorf("it is compared with %s over %v", coverage.Rival.ID, coverage.Span)
	}
	for _, c := range []struct {
		charge billing.ChargeID
		span   calendar.Period
		want   string // Quantity and cost.
	}{
		{"", tenDays, "32 64"},
		{"work", calendar.Period{Start: april(8), End: april(10)}, "7 14"},
		{"storage", tenDays, "0 0"},
	} {
		if got := fmt.Sprint(coverage.Sum(c.charge, c.span)); got != c.want {
			t.Errorf("%q in %v: got %s, want %s", c.charge, c.span, got, c.want)
		}
	}

	// The orders add up: each row has what is paid so far.
	for _, c := range []struct {
		of          billing.SubscriptionID
		from, until int
		amount, tax money.Amount
		want        string
	}{
		{"s", 1, 31, 330, 30, "100 false"},
		{"s", 6, 31, -50, 0, "90 false"},
		{"other", 11, 31, 999, 0, "90 false"},
		{"other", 10, 12, 8, 0, "94 true"},
	} {
		coverage.Pay("s", subscription.Order{
			Subscription: c.of, Covers: calendar.Period{Start: april(c.from), End: april(c.until)},
			Amount: c.amount * money.Unit, Tax: c.tax * money.Unit,
		})
		if got := fmt.Sprint(coverage.Paid, coverage.Shared); got != c.want {
			t.Errorf("after %+v: got %s", c, got)
		}
	}
}

func TestWithOnlyPrepaidPlansThereIsNothingToCompare(t *testing.T) {
	a := newAccount(bookWith(reserved))
	a.add("a", "reserved", 3)
	coverage, scenarios := advice.NewCoverage(a.Book, *a.subscribe("s", "eu", 10), a.resources())
	coverage.Add(a.rate(a.Book.Period(april(1)), scenarios))
	if coverage.Rival != nil || len(coverage.Periods[0].Lines) > 0 {
		t.Errorf("got %+v", coverage)
	}
}
