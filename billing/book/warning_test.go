package book_test

import (
	"fmt"
	"strings"
	"testing"

	"meterbook/billing/book"
)

func warningsOf(t *testing.T, top, charge string) []book.Warning {
	t.Helper()
	b, err := book.Load(fmt.Appendf(nil, `product: p
name: P
timezone: UTC
%s
events: {use: {n: number}}
meters: {n: {event: use, aggregate: sum, value: n}, calls: {event: use, aggregate: count}}
charges: {c: {%s}}`, top, charge))
	if err != nil {
		t.Fatal(err)
	}
	return b.Warnings
}

func TestWarnings(t *testing.T) {
	const hourly, small = "currency: USD\ncycle: hour", "quantity: n, price: 0.0025"
	for _, c := range []struct{ top, charge, want string }{
		{hourly, small, "rounds_to_free 3.6 on line 5"},
		{hourly + "\nrounding: {mode: down}", small, "rounds_to_free 7.2 on line 6"},
		{"currency: JPY\ncycle: hour", small, "rounds_to_free 360 on line 5"},
		{"currency: USD\ncycle: day\nrounding: {places: 0}", small, "rounds_to_free 15 on line 6"},
		{hourly, "quantity: calls, price: 0.001", "rounds_to_free 3.6 on line 5"},
		{hourly, "quantity: n, tiers: [{up_to: 5, price: 0}, {price: 1}]", "rounds_to_free 3.6 on line 5"},
		{hourly + "\nrounding: {places: 6}", small, ""},
		{hourly + "\nrounding: {mode: up}", small, ""},
		{"currency: USD\ncycle: day", small, ""},
		{hourly, small + ", minimum: 0.01", ""},
		{hourly, "quantity: n, package: 100, price: 0.01", ""},
		{hourly, "quantity: calls, price: 0.01", ""},
		{hourly, "quantity: n, price: 0", ""},
		{"currency: USD", "quantity: calls / n, price: 1", "unguarded_division 0 on line 7"},
		{"currency: USD", "quantity: calls, price: 1, factor: 1 / n", "unguarded_division 0 on line 7"},
		{"currency: USD", "quantity: n, price: 1, factor: calls / n", ""},
		{"currency: USD", `quantity: "n > 0 ? calls / n : 0", price: 1`, ""},
	} {
		var got string
		for _, w := range warningsOf(t, c.top, c.charge) {
			got += fmt.Sprint(w.Code, " ", w.Amount, " on line ", w.Line)
		}
		if got != c.want {
			t.Errorf("%q with %q: got %q, want %q", c.top, c.charge, got, c.want)
		}
	}
	if message := warningsOf(t, hourly, small)[0].Message; !strings.Contains(message, "rounding: {places: 6}") {
		t.Errorf("%q names no remedy", message)
	}
}

func TestTheSamplesHaveNoWarnings(t *testing.T) {
	for _, name := range book.SampleNames() {
		b, err := book.Sample(name)
		if err != nil {
			t.Fatal(err)
		}
		if len(b.Warnings) > 0 {
			t.Errorf("%s: %v", name, b.Warnings)
		}
	}
}
