package advice_test

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"meterbook/billing"
	"meterbook/billing/entitlement"
	"meterbook/billing/exact"
	"meterbook/billing/formula"
)

func TestPlanChangesAndWhatTheySave(t *testing.T) {
	usual := []string{payg, reserved}
	small := func(keys string) []string { return []string{payg, "small: {charges: [cheap_work], " + keys + "}"} }
	for name, c := range map[string]struct {
		plans      []string
		setUp      func(*account)
		best, rest string
	}{
		"160 of work against 100 reserved": {
			usual, func(a *account) { a.add("a", "payg", 8) }, "[a] to reserved saves 60", "",
		},
		"too little work": {
			usual, func(a *account) { a.add("a", "payg", 2) }, "", "[a] to reserved saves -60",
		},
		"breaking even is not advised": {
			usual, func(a *account) { a.add("a", "payg", 5) }, "", "[a] to reserved saves 0",
		},
		"after discount and before tax": {
			usual, func(a *account) {
				a.add("a", "payg", 8)
				a.Account.Terms = billing.AccountRates{Discount: exact.Int(10), Tax: exact.Int(20)}
			}, "[a] to reserved saves 54", "",
		},
		"resources share a subscription": {
			usual, func(a *account) {
				a.add("a", "payg", 8)
				a.add("b", "payg", 2)
			}, "[a b] to reserved saves 100", "[a] to reserved saves 60; [b] to reserved saves -60",
		},
		"but not across regions": {
			usual, func(a *account) {
				a.add("a", "payg", 6)
				a.add("b", "payg", 8).Region = "us"
			}, "[b] to reserved saves 60; [a] to reserved saves 20", "",
		},
		"a running subscription has room": {
			usual, func(a *account) {
				a.add("a", "payg", 2)
				a.subscribe("s", "eu", 10)
			}, "[a] to reserved saves 40", "",
		},
		"a young resource pays for its own 2.5 days": {
			usual, func(a *account) {
				a.add("a", "payg", 0).CreatedAt = april(8).Add(12 * time.Hour)
				a.report("a", "job", april(9), 20)
			}, "[a] to reserved saves 15", "",
		},
		"one from today has nothing to compare": {
			usual, func(a *account) { a.add("a", "payg", 0).CreatedAt = april(11) }, "", "",
		},
		"a subscription is saved only if nothing is left on it": {
			usual, func(a *account) {
				a.add("a", "reserved", 1)
				a.add("b", "reserved", 2)
				a.subscribe("s", "eu", 20)
			}, "[a b] to payg saves 140", "[a] to payg saves -20; [b] to payg saves -40",
		},
		"a change that has been made is not advised again": {
			usual, func(a *account) {
				h := a.add("a", "reserved", 8)
				h.History = billing.History{
					{From: april(1), Plan: "payg", State: billing.Active},
					{From: april(10), Plan: "reserved", State: billing.Active},
				}
				a.subscribe("s", "eu", 10)
			}, "", "[a] to payg saves -60",
		},
		"joining a subscription and ending it exclude each other": {
			usual, func(a *account) {
				a.add("a", "reserved", 1)
				a.add("b", "payg", 3)
				a.subscribe("s", "eu", 10)
			}, "[a] to payg saves 80", "[b] to reserved saves 60",
		},
		"a closed region sells no subscription": {
			usual, func(a *account) { a.add("a", "payg", 8).Region = "old" }, "", "",
		},
		"a plan that is about to be removed": {
			usual, func(a *account) {
				a.add("a", "payg", 8)
				a.Withdrawn = func(p entitlement.Placement) bool { return p.Plan == "reserved" && p.Region == "eu" }
			}, "", "",
		},
		"a closed plan": {
			small("closed: true"), func(a *account) { a.add("a", "payg", 8) }, "", "",
		},
		"an attribute over the limit": {
			small("limits: {jobs: 5}"), func(a *account) {
				a.add("a", "payg", 8).Values[0] = formula.NumberValue(exact.Int(6))
				a.add("b", "payg", 1).Values[0] = formula.NumberValue(exact.Int(5))
			}, "[b] to small saves 10", "",
		},
		"a limit that was raised": {
			small("limits: {jobs: 5}"), func(a *account) {
				a.add("a", "payg", 8).Values[0] = formula.NumberValue(exact.Int(6))
				a.Account.Raised = []billing.RaisedLimit{
					{Product: "p", Plan: "small", Name: "jobs", Value: exact.Int(6)},
				}
			}, "[a] to small saves 80", "",
		},
		"the last place goes to the larger saving": {
			small("max_resources: 1"), func(a *account) {
				a.add("a", "payg", 1)
				a.add("b", "payg", 8)
			}, "[b] to small saves 80", "[a] to small saves 10",
		},
		"no place is left": {
			small("max_resources: 1"), func(a *account) {
				a.add("a", "small", 1)
				a.add("b", "payg", 8)
			}, "", "[a] to payg saves -10",
		},
	} {
		a := newAccount(bookWith(c.plans...))
		c.setUp(a)
		best, rest := a.advice().Best(a.Book)
		if describe(best) != c.best || describe(rest) != c.rest {
			t.Errorf("%s:\n got %q and %q\nwant %q and %q", name, describe(best), describe(rest), c.best, c.rest)
		}
	}
}

func TestReservingPaysOffUpToItsBreakEven(t *testing.T) {
	a := newAccount(bookWith(payg, reserved))
	a.add("a", "payg", 8)
	// A unit costs 10 for the ten days, whose work cost 160.
	if m := a.advice().Moves[0]; m.Buy != 10 || m.Region != "eu" || m.BreakEven().String() != "16" {
		t.Errorf("buy %d in %s, which pays off up to %s", m.Buy, m.Region, m.BreakEven())
	}
}

func TestASavingUnderOneCentIsNotAdvised(t *testing.T) {
	for monthly, advised := range map[string]int{"47.997": 1, "47.998": 0} { // 159.99 and 159.9933… against 160.
		a := newAccount(bookWith(payg, strings.Replace(reserved, "30", monthly, 1)))
		a.add("a", "payg", 8)
		if best, _ := a.advice().Best(a.Book); len(best) != advised {
			t.Errorf("at %s a month: %q", monthly, describe(best))
		}
	}
}

func TestAtMost24ChangesAreTriedWithTheJointOneAmongThem(t *testing.T) {
	a := newAccount(bookWith(payg, reserved))
	for i := range 30 {
		a.add(billing.ResourceID(fmt.Sprint("r", i)), "payg", 1)
	}
	moves := a.advice().Moves
	if len(moves) != 24 || len(moves[0].Resources) != 30 || moves[0].Saving().String() != "500" {
		t.Errorf("%d changes, led by %s", len(moves), describe(moves[:1]))
	}
}
