package checkout_test

import (
	"testing"

	"meterbook/billing"
	"meterbook/billing/checkout"
	"meterbook/billing/money"
	"meterbook/billing/payment"
)

func TestTheTopUpToResumeLeavesFunds(t *testing.T) {
	dollars := payment.Minimums{}.Range("USD")
	for _, c := range []struct {
		cash, unbilled money.Amount
		want           string
	}{
		{0, 0, "10"},
		{-154_658, 0, "10.16"},
		{10 * money.Unit, 12 * money.Unit, "12"},
	} {
		var a billing.Account
		a.Cash = c.cash
		a.Unbilled = c.unbilled
		if got := checkout.TopUpToResume(a, dollars).String(); got != c.want {
			t.Errorf("with %s, and %s unbilled: got %s, want %s", c.cash, c.unbilled, got, c.want)
		}
	}
}
