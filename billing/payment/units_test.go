package payment

import (
	"fmt"
	"testing"

	"meterbook/billing/money"
)

func TestANeedIsRoundedUpToWhatStripeCharges(t *testing.T) {
	own := Minimums{"KRW": 1000 * money.Unit}
	for _, c := range []struct {
		currency money.Currency
		need     string
		want     int64
	}{
		{"USD", "12.340001", 1235}, {"USD", "0.01", 50}, {"GBP", "0.01", 30}, {"CNY", "0.01", 500},
		{"JPY", "500", 500}, {"JPY", "499.1", 500}, {"JPY", "1", 50}, {"KRW", "7", 1000},
		{"ISK", "500.2", 50100}, {"UGX", "5000", 500000}, {"HUF", "1", 17500}, {"KWD", "5.124", 5130},
	} {
		need, err := money.Parse(c.need)
		charge := own.Range(c.currency).RoundUp(need)
		if got := Units(charge, c.currency); err != nil || got != c.want || FromUnits(got, c.currency) != charge {
			t.Errorf("%s %s is sent as %d, want %d: %v", c.currency, c.need, got, c.want, err)
		}
	}
}

func TestMinimumsAreReadAsTyped(t *testing.T) {
	for text, want := range map[string]string{
		"": " <nil>", "krw  1000，cny 4.5;": "CNY 4.5, KRW 1000 <nil>",
		"KRW 1,000": ` m has "000", which is not a currency and an amount like CNY 5`,
		"USD 0":     ` m has "USD 0", which is not a currency and an amount like CNY 5`,
		"RMB 5":     ` m has "RMB 5", which is not a currency and an amount like CNY 5`,
	} {
		if m, err := ParseMinimums("m", text); fmt.Sprintf("%s %v", m, err) != want {
			t.Errorf("%q gives %s, %v", text, m, err)
		}
	}
}
