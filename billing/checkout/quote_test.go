package checkout

import (
	"testing"

	"meterbook/billing"
	"meterbook/billing/book"
	"meterbook/billing/money"
	"meterbook/billing/payment"
)

func TestFunding(t *testing.T) {
	const cent = money.Unit / 100
	cards := payment.Offer{Connected: true, Range: payment.Range{Least: 50 * cent, Most: 1000 * money.Unit, Step: cent}}
	for name, c := range map[string]struct {
		cash, unbilled, price, short money.Amount // In cents.
		needsFunds, keepBalance      bool
		want                         Funding // In cents.
	}{
		"the balance pays":       {cash: 3000, price: 2000, want: Funding{FromBalance: 2000}},
		"each pays a part":       {cash: 500, price: 2000, short: 1500, want: Funding{FromBalance: 500, Due: 1500, Card: 1500}},
		"below a card's minimum": {cash: 1990, price: 2000, short: 10, want: Funding{FromBalance: 1990, Due: 10, Card: 50}},
		"above a card's maximum": {price: 200000, short: 200000, want: Funding{Due: 200000}},
		"the balance is kept":    {cash: 500, price: 2000, short: 1500, keepBalance: true, want: Funding{Due: 2000, Card: 2000}},
		"a debt comes first":     {cash: -300, price: 2000, short: 2300, want: Funding{Arrears: 300, Due: 2300, Card: 2300}},
		"on account":             {cash: 500, price: 2000, want: Funding{FromBalance: 500, OnAccount: 1500}},
		"a refund":               {cash: 500, price: -700},
		"funds are left":         {cash: 500, unbilled: 499, needsFunds: true},
		"no funds are left": {
			cash: 500, unbilled: 700, needsFunds: true,
			want: Funding{Arrears: 200, TopUp: 1000, Due: 1200, Card: 1200, NeedsFunds: true},
		},
	} {
		d := Decision{Choice: Choice{Targets: &Targets{}, KeepBalance: c.keepBalance}}
		account := billing.Account{Cash: c.cash * cent, Unbilled: c.unbilled * cent}
		got := d.Fund(account, &book.Plan{NeedsFunds: c.needsFunds}, c.price*cent, c.short*cent, cards)
		for _, amount := range []*money.Amount{&got.FromBalance, &got.OnAccount, &got.Arrears, &got.TopUp, &got.Due, &got.Card} {
			*amount /= cent
		}
		if got != c.want {
			t.Errorf("%s: got %+v, want %+v", name, got, c.want)
		}
	}
}

func TestOnlyAnUpgradeMayCostLessThanWasPaidFor(t *testing.T) {
	for _, c := range []struct {
		action Action
		price  money.Amount
		want   State
	}{{Change, 19, Completed}, {Change, 21, PriceChanged}, {Buy, 20, Completed}, {Buy, 19, PriceChanged}} {
		q := Quote{Decision: Decision{Action: c.action}}
		q.Order.Amount = c.price
		if got, _ := StateAfter(q.CheckPaidFor(Agreement{Action: c.action, Price: 20})); got != c.want {
			t.Errorf("%s at %d: got %s, want %s", c.action, c.price, got, c.want)
		}
	}
}
