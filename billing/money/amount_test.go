package money_test

import (
	"encoding/json"
	"errors"
	"slices"
	"testing"

	"meterbook/billing/exact"
	"meterbook/billing/money"
)

func TestParse(t *testing.T) {
	for text, want := range map[string]money.Amount{"1.5": 1_500_000, "-0.000001": -1, "0.1000000": 100_000, "1e11": 1e17, "1e12": 1e18} {
		if got, err := money.Parse(text); err != nil || got != want {
			t.Errorf("%s: got %d, %v", text, got, err)
		}
	}
	for _, text := range []string{"", "0.0000001", "1000000000000.000001", "-1e13", "18446744073709.551617", "1e999999999"} {
		if got, err := money.Parse(text); err == nil {
			t.Errorf("%q was read as %s", text, got)
		}
	}
}

func TestSumStaysInRange(t *testing.T) {
	if _, err := money.Sum(slices.Repeat([]money.Amount{money.Limit}, 19)...); !errors.Is(err, money.ErrRange) {
		t.Errorf("got %v", err)
	}
}

func TestAnAmountIsAStringInJSON(t *testing.T) {
	if text, _ := json.Marshal(money.Amount(383_116_000)); string(text) != `"383.116"` {
		t.Errorf("got %s", text)
	}
}

func TestSplitAddsUp(t *testing.T) {
	for _, c := range []struct {
		total   money.Amount
		weights []exact.Number
		want    []money.Amount
	}{
		{100, []exact.Number{exact.Int(1), exact.Int(4), exact.Int(1)}, []money.Amount{16, 68, 16}},
		{-100, []exact.Number{exact.Int(1), exact.Int(2)}, []money.Amount{-33, -67}},
		{7, []exact.Number{{}, {}}, []money.Amount{7, 0}},
	} {
		if got := money.Split(c.total, c.weights); !slices.Equal(got, c.want) {
			t.Errorf("got %d, want %d", got, c.want)
		}
	}
}

func TestCurrencies(t *testing.T) {
	for code, places := range map[string]int32{"USD": 2, "CNY": 2, "JPY": 0, "KWD": 3} {
		if c, err := money.ParseCurrency(code); err != nil || c.Places() != places {
			t.Errorf("%s: got %d, %v", code, c.Places(), err)
		}
	}
	for _, code := range []string{"", "usd", "RMB"} {
		if _, err := money.ParseCurrency(code); err == nil {
			t.Errorf("%q was taken for a currency", code)
		}
	}
}
