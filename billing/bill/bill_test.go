package bill_test

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"
	"time"

	"meterbook/billing"
	"meterbook/billing/bill"
	"meterbook/billing/book"
	"meterbook/billing/exact"
	"meterbook/billing/money"
	"meterbook/billing/rating"
)

// starter rounds half up to cents.
var starter = must(book.Sample("starter"))

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

type calls map[billing.ResourceID]int64

// rated charges 1 a call, less 10 per cent, and then 20 per cent of tax.
func rated(usage calls) rating.Statement {
	var lines []rating.Line
	for _, id := range slices.Sorted(maps.Keys(usage)) {
		lines = append(lines, rating.Line{Resource: id, Charge: "calls", Quantity: exact.Int(usage[id]), Amount: money.Amount(usage[id]) * money.Unit})
	}
	return must(rating.Total(starter, lines, billing.AccountRates{Discount: exact.Int(10), Tax: exact.Int(20)}))
}

func issue(t *testing.T, latest *bill.Bill, usage calls) *bill.Bill {
	t.Helper()
	b, due := bill.Next(latest, rated(usage))
	if !due {
		t.Fatalf("%v makes no bill", usage)
	}
	b.ID = billing.BillID(41 + b.Revision)
	return &b
}

func expect(t *testing.T, b *bill.Bill, want string) {
	t.Helper()
	var lines []string
	for _, l := range b.Lines() {
		lines = append(lines, fmt.Sprintf("%s/%s %s", l.Resource, l.Charge, l.Amount))
	}
	if got := fmt.Sprintf("%s to %d: %s = %s with %s of tax", b.Kind(), b.Adjusts, strings.Join(lines, ", "), b.Total, b.Tax); got != want {
		t.Errorf("got  %s\nwant %s", got, want)
	}
}

func TestEveryAdjustmentPointsAtTheFirstBill(t *testing.T) {
	first := issue(t, nil, calls{"a": 100})
	expect(t, first, "usage to 0: a/calls 100, /discount -10, /tax 18 = 108 with 18 of tax")
	second := issue(t, first, calls{"a": 100, "b": 50})
	expect(t, second, "adjustment to 41: b/calls 50, /discount -5, /tax 9 = 54 with 9 of tax")
	expect(t, issue(t, second, calls{"b": 50}), "adjustment to 41: /discount 10, /tax -18, a/calls -100 = -108 with -18 of tax")
}

func TestNoLinesNoBill(t *testing.T) {
	if _, due := bill.Next(nil, rated(nil)); due {
		t.Error("a period without usage has a bill")
	}
	if _, due := bill.Next(issue(t, nil, calls{"a": 1}), rated(calls{"a": 1})); due {
		t.Error("the same usage has an adjustment")
	}
}

func TestACorrectionOutlivesLateUsage(t *testing.T) {
	correction := must(bill.Correct(starter, issue(t, nil, calls{"a": 100}), -30*money.Unit, "outage"))
	expect(t, &correction, "adjustment to 41: /correction -30, /tax -6 = -36 with -6 of tax")
	expect(t, issue(t, &correction, calls{"a": 110}), "adjustment to 41: a/calls 10, /discount -1, /tax 1.8 = 10.8 with 1.8 of tax")
}

func TestPartsAddUpToTheBill(t *testing.T) {
	first := issue(t, nil, calls{"a": 100, "b": 7})
	second := issue(t, first, calls{"b": 7, "c": 3})
	correction := must(bill.Correct(starter, second, money.Unit, "fee"))
	for _, c := range []struct {
		bill     *bill.Bill
		previous rating.Statement
		want     string
	}{{first, rating.Statement{}, "115.56"}, {second, first.Statement, "-104.76"}, {&correction, second.Statement, "1.2"}} {
		var sum money.Amount
		for _, part := range c.bill.Parts(c.previous) {
			sum += part.Amount
		}
		if sum.String() != c.want || c.bill.Total != sum {
			t.Errorf("the parts come to %s and the bill to %s, want %s", sum, c.bill.Total, c.want)
		}
	}
}

func TestABillIsPaidOnlyWhenNothingIsLeft(t *testing.T) {
	for unpaid, want := range map[money.Amount]bill.Status{0: bill.Paid, 1: bill.Unpaid} {
		if got := (bill.Summary{Total: money.Unit, Unpaid: unpaid}).Status(); got != want {
			t.Errorf("with %s left it is %s", unpaid, got)
		}
	}
}

func TestLateUsageIsBilledWithinTheHour(t *testing.T) {
	s := bill.Summary{IssuedAt: time.Date(2026, 4, 1, 0, 0, 0, 0, time.UTC)}
	if wait := s.NextAdjustment().Sub(s.IssuedAt); wait <= 0 || wait >= time.Hour {
		t.Errorf("the next adjustment waits %s", wait)
	}
}
