package exact_test

import (
	"errors"
	"strings"
	"testing"

	"meterbook/billing/exact"
)

func stored(t *testing.T, text string) (n exact.Number) {
	t.Helper()
	if err := n.UnmarshalText([]byte(text)); err != nil {
		t.Fatal(err)
	}
	return n
}

func TestParse(t *testing.T) {
	for text, want := range map[string]string{"12": "12", "-0.50": "-0.5", "+1.5E3": "1500", ".5": "0.5", "5.": "5", "1e-3": "0.001", "-0": "0"} {
		if n, err := exact.Parse(text); err != nil || n.String() != want {
			t.Errorf("%s: got %s, %v", text, n, err)
		}
	}
	for _, text := range []string{"", ".", "-", "1e", "e1", "1.2.3", "1,000", " 1", "NaN", "0x10", "1/3", ".-5", "1e61", "1e999999999", "1e-999999999", strings.Repeat("9", 81)} {
		if _, err := exact.Parse(text); err == nil {
			t.Errorf("%q was taken for a number", text)
		}
	}
}

func TestRound(t *testing.T) {
	for text, want := range map[string]string{ // Half up, half even, down and up.
		"0.765":  "0.77 0.76 0.76 0.77",
		"0.775":  "0.78 0.78 0.77 0.78",
		"0.7651": "0.77 0.77 0.76 0.77",
		"-0.765": "-0.77 -0.76 -0.76 -0.77",
		"-0.001": "0 0 0 -0.01",
		"2/3":    "0.67 0.67 0.66 0.67",
		"1/4":    "0.25 0.25 0.25 0.25",
		"1e3":    "1000 1000 1000 1000",
	} {
		var got []string
		for _, mode := range []exact.Mode{exact.HalfUp, exact.HalfEven, exact.Down, exact.Up} {
			got = append(got, stored(t, text).Round(2, mode).String())
		}
		if strings.Join(got, " ") != want {
			t.Errorf("%s: got %v, want %s", text, got, want)
		}
	}
}

func TestADivisionLosesNothing(t *testing.T) {
	third, _ := exact.Int(20).Div(exact.Int(60))
	for want, got := range map[string]string{
		"0.03":           third.Mul(exact.Scaled(9, -2)).Round(4, exact.Down).String(),
		"1/3":            stored(t, third.String()).String(),
		"0.333333333333": third.Decimal(),
		"0.330":          third.Round(2, exact.Down).Fixed(3),
		"1":              third.Ceil().String(),
		"-1":             third.Neg().Floor().String(),
		"0":              third.Share(third, exact.Number{}).String(),
	} {
		if got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
	if _, err := third.Div(exact.Number{}); !errors.Is(err, exact.ErrDivisionByZero) {
		t.Errorf("got %v", err)
	}
}

func TestInt64RefusesWhatDoesNotFit(t *testing.T) {
	for text, want := range map[string]bool{"9223372036854775807": true, "4/2": true, "9223372036854775808": false, "1.5": false} {
		if _, ok := stored(t, text).Int64(); ok != want {
			t.Errorf("%s: got %v", text, ok)
		}
	}
}
