package payment

import (
	"fmt"
	"math"
	"testing"

	"meterbook/billing"
	"meterbook/billing/money"
)

func TestASandboxTakesOnlyTestKeysAndOthersOnlyLiveKeys(t *testing.T) {
	for _, c := range []struct {
		key, signingSecret billing.Secret
		sandbox            bool
		badField           string
	}{
		{"sk_test_a", "whsec_a+/=", true, ""},
		{"rk_test_a", "", true, ""},
		{"sk_live_a", "whsec_a", false, ""},
		{"rk_live_a", "", false, ""},
		{"sk_live_a", "", true, "secret_key"},
		{"sk_test_a", "", false, "secret_key"},
		{"pk_test_a", "", true, "secret_key"},
		{"sk_test_", "", true, "secret_key"},
		{"sk_test_a\n", "", true, "secret_key"},
		{"", "", false, "secret_key"},
		{"sk_test_a", "sk_test_a", true, "signing_secret"},
		{"sk_test_a", "whsec_", true, "signing_secret"},
	} {
		err := Settings{Key: c.key, SigningSecret: c.signingSecret}.Check(c.sandbox)
		if billing.FieldOf(err) != c.badField {
			t.Errorf("%+v: %v", c, err)
		}
	}
}

func TestTheSmallestAndLargestChargeOfACurrency(t *testing.T) {
	own := Minimums{"EUR": 2 * money.Unit, "KRW": 999*money.Unit + money.Unit/2}
	for currency, want := range map[money.Currency]string{
		"USD": "0.5 to 999999.99 by 0.01",
		"EUR": "2 to 999999.99 by 0.01",
		"CNY": "5 to 999999.99 by 0.01",
		"JPY": "50 to 99999999 by 1",
		"KRW": "1000 to 99999999 by 1",
		"ISK": "5 to 999999 by 1",
		"KWD": "5 to 99999.99 by 0.01",
	} {
		r := own.Range(currency)
		if got := fmt.Sprintf("%s to %s by %s", r.Least, r.Most, r.Step); got != want {
			t.Errorf("%s: got %s, want %s", currency, got, want)
		}
	}
}

func TestAnAmountMustBeOneThatStripeMoves(t *testing.T) {
	dollars, yen := Minimums{}.Range("USD"), Minimums{}.Range("JPY")
	refund := Payment{State: Succeeded, Currency: "USD", Amount: 10 * money.Unit, Refunded: 4 * money.Unit}.RefundRange()
	for _, c := range []struct {
		within         Range
		valid, invalid []string
	}{
		{dollars, []string{"0.5", "999999.99"}, []string{"-1", "0", "0.49", "1.005", "1000000"}},
		{yen, []string{"50", "51"}, []string{"49", "50.5"}},
		{refund, []string{"0.01", "6"}, []string{"0", "0.015", "6.01"}},
	} {
		for badField, texts := range map[string][]string{"": c.valid, "amount": c.invalid} {
			for _, text := range texts {
				amount, err := money.Parse(text)
				if err != nil {
					t.Fatal(err)
				}
				if err := c.within.Check("amount", amount); billing.FieldOf(err) != badField {
					t.Errorf("%s in %v: %v", text, c.within, err)
				}
			}
		}
	}
}

func TestAnAbsurdAmountFromStripeDoesNotOverflow(t *testing.T) {
	for units, want := range map[int64]money.Amount{math.MaxInt64: money.Limit, -1: 0, math.MinInt64: 0} {
		if got := FromUnits(units, "JPY"); got != want {
			t.Errorf("%d: got %s, want %s", units, got, want)
		}
	}
}
