package typed_test

import (
	"testing"

	"meterbook/billing/exact"
	"meterbook/billing/money"
	"meterbook/billing/typed"
)

// read returns the number that a text ends up as, or "refused".
func read(plain string, err error) string {
	n, errParse := exact.Parse(plain)
	if err != nil || errParse != nil {
		return "refused"
	}
	return n.String()
}

func TestAnAmountMayHaveItsOwnCurrencysSign(t *testing.T) {
	for currency, cases := range map[money.Currency]map[string]string{
		"USD": {
			"$50": "50", "$ 50": "50", "US$50": "50", "50 USD": "50", "usd 50": "50", "50$": "50", "$50 USD": "50",
			"1,000.50": "1000.5", "$1,000": "1000", "$.50": "0.5", "-$5": "-5", "$-5": "-5", "−$5": "-5", "＄５０": "50", "1e3": "1000",
			"€50": "refused", "50 EUR": "refused", "$50 CAD": "refused", "CA$50": "refused", "50¢": "refused", "50元": "refused",
			"$1,5": "refused", "1.000,50": "refused", "$0,500": "refused", "$5k": "refused", "50%": "refused", "$": "refused",
			"-$-5": "refused", "$5 0": "refused", "($5)": "refused", "USD.50": "refused",
		},
		"CNY": {"¥50": "50", "￥1，000": "1000", "50元": "50", "RMB 50": "50", "JP¥50": "refused", "$50": "refused", "5万": "refused"},
		"JPY": {"¥500": "500", "JP¥500": "500", "500円": "500", "500元": "refused"},
		"CAD": {"$50": "50", "CA$50": "50", "US$50": "refused"},
		"EUR": {"€50": "50", "12.50\u00a0€": "12.5", "12,50 €": "refused"},
		"":    {"50": "50", "1,000": "1000", "$50": "refused"},
	} {
		for text, want := range cases {
			if got := read(typed.Reader{}.Amount("amount", text, currency)); got != want {
				t.Errorf("%q in %s is %s, want %s", text, currency, got, want)
			}
		}
	}
	if _, err := (typed.Reader{}).Amount("amount", "€50", "USD"); err == nil || err.Error() != "amount must be in USD, not €" {
		t.Errorf("another currency gives %v", err)
	}
}

func TestOneCommaIsAmbiguousWhereItIsTheDecimalMark(t *testing.T) {
	for text, want := range map[string]string{"1,000": "refused", "€1,000": "refused", "1,000.00": "1000", "1,000,000": "1000000"} {
		if got := read(typed.Reader{DecimalComma: true}.Amount("amount", text, "EUR")); got != want {
			t.Errorf("%q is %s, want %s", text, got, want)
		}
	}
}

func TestAPercentageMayHaveItsSign(t *testing.T) {
	for text, want := range map[string]string{
		"19%": "19", "19 %": "19", "７.５％": "7.5", "19": "19", "%": "refused", "19%%": "refused", "7,5%": "refused", "$19": "refused",
	} {
		if got := read(typed.Reader{}.Percent(text), nil); got != want {
			t.Errorf("%q is %s, want %s", text, got, want)
		}
	}
}
