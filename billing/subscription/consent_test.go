package subscription_test

import (
	"testing"
	"time"

	"meterbook/billing"
	"meterbook/billing/money"
	"meterbook/billing/subscription"
	"meterbook/billing/wallet"
)

func TestAnOrderMustBeWhatWasShown(t *testing.T) {
	q := subscription.Quote{
		Order: subscription.Order{Amount: 100}, After: subscription.Subscription{ExpiresAt: at("05-01")},
	}
	for _, c := range []struct {
		name   string
		amount *money.Amount
		expiry time.Time
		want   string
	}{
		{"nothing was shown", nil, time.Time{}, "[]"},
		{"the same", new(money.Amount(100)), at("05-01"), "[]"},
		{"shown as free", new(money.Amount(0)), time.Time{}, "[price_changed]"},
		{"cheaper than shown", new(money.Amount(101)), time.Time{}, "[price_changed]"},
		{"renewed meanwhile", new(money.Amount(100)), at("04-01"), "[price_changed]"},
	} {
		same(t, c.name, refusal(q, q.CheckConsent(c.amount, c.expiry)), c.want)
	}
	same(t, "enough money", refusal(q, q.CheckFunds()), "[]")
	q.Short = 1
	same(t, "too little", refusal(q, q.CheckFunds()), "[insufficient_balance]")
}

func TestACartPaysEachOrderFromWhatTheOthersLeave(t *testing.T) {
	w := wallet.Wallet{Cash: 100 * money.Unit}
	w.Grant(wallet.Grant{ID: 1, Amount: 70 * money.Unit})
	cart := subscription.Cart{Wallet: &w}
	for i, want := range []string{"[0 50 0]", "[30 20 0]", "[50 0 0]", "[50 0 30]", "[50 0 80]"} {
		if err := cart.Add(subscription.Quote{Order: subscription.Order{Amount: 50 * money.Unit}}); err != nil {
			t.Fatal(err)
		}
		q := cart.Quotes[i]
		same(t, "cash, credit and shortfall", []any{q.Order.Cash, q.Order.Credit, q.Short}, want)
	}
	tooMuch := subscription.Quote{Order: subscription.Order{Amount: money.Limit}}
	same(t, "beyond any amount", billing.FieldOf(cart.Add(tooMuch)), "subscriptions")
}
