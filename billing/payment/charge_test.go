package payment

import (
	"fmt"
	"testing"
	"time"

	"meterbook/billing"
	"meterbook/billing/money"
)

var (
	visaSource = Source{Customer: "cus_1", Method: "pm_1"}
	savedVisa  = Card{Instrument: Instrument{Source: visaSource}}
	fiveTo100  = Range{Least: 5 * money.Unit, Most: 100 * money.Unit, Step: cent}
)

func TestWhetherACardIsCharged(t *testing.T) {
	for _, c := range []struct {
		name string
		edit func(*ChargeRequest)
		want string // The amount, and whether to wait.
	}{
		{"a need", func(*ChargeRequest) {}, "20 true"},
		{"below the minimum", func(r *ChargeRequest) { r.Need = 1 }, "5 true"},
		{"above the maximum", func(r *ChargeRequest) { r.Need = 101 * money.Unit }, "0 false"},
		{"no need", func(r *ChargeRequest) { r.Need = 0 }, "0 false"},
		{"no Stripe", func(r *ChargeRequest) { r.Connected = false }, "0 false"},
		{"just failed", func(r *ChargeRequest) { r.Skip = true }, "0 false"},
		{"one is pending", func(r *ChargeRequest) { r.Card.StartCharge(1, noon.Add(-59*time.Minute)) }, "0 true"},
		{"one has timed out", func(r *ChargeRequest) { r.Card.StartCharge(1, noon.Add(-time.Hour)) }, "0 false"},
		{"paused", func(r *ChargeRequest) { r.Paused, r.Skip = true, true }, "0 true"},
		{"paused, and no Stripe", func(r *ChargeRequest) { r.Paused, r.Connected = true, false }, "0 false"},
	} {
		r := ChargeRequest{Card: savedVisa, Need: 20 * money.Unit, Connected: true, Range: fiveTo100, Now: noon}
		c.edit(&r)
		if got := fmt.Sprint(r.Decide()); got != c.want {
			t.Errorf("%s: got %s, want %s", c.name, got, c.want)
		}
	}
}

func TestTheEndOfACharge(t *testing.T) {
	for _, c := range []struct {
		name     string
		payment  Payment
		after    time.Duration
		want     ChargeResult
		pending  ID
		failures int
	}{
		{"paid", Payment{ID: 1, Source: visaSource, State: Succeeded}, 0, ChargeResult{}, 0, 0},
		{"paid late", Payment{ID: 1, Source: visaSource, State: Succeeded}, time.Hour, ChargeResult{PaidLate: true}, 0, 0},
		{"another is paid", Payment{ID: 2, Source: visaSource, State: Succeeded}, 0, ChargeResult{PaidLate: true}, 1, 0},
		{"declined", Payment{ID: 1, Source: visaSource, State: Failed}, time.Hour, ChargeResult{CardFailed: true}, 0, 2},
		{"an old card is declined", Payment{ID: 1, State: Failed}, 0, ChargeResult{}, 0, 1},
		{"abandoned", Payment{ID: 1, Source: visaSource, State: Abandoned}, 0, ChargeResult{}, 0, 1},
	} {
		card := savedVisa
		card.Failures = 1
		card.StartCharge(1, noon)
		got := card.EndCharge(c.payment, noon.Add(c.after))
		if got != c.want || card.Charge != c.pending || card.Failures != c.failures {
			t.Errorf("%s: got %+v, charge %d, %d failures", c.name, got, card.Charge, card.Failures)
		}
	}
}

func TestAStoredChargeIsSentOnlyWhileItIsNeeded(t *testing.T) {
	card := savedVisa
	card.Auto = AutoTopUp{Below: 10, Amount: 10}
	paused := billing.Standing{PausedUntil: noon.Add(time.Hour)}
	for _, c := range []struct {
		name         string
		payment      Payment
		account      billing.Account
		renewalShort bool
		want         bool
	}{
		{"a debt", Payment{Source: visaSource, Purpose: Debt}, billing.Account{Cash: -1}, false, true},
		{"a debt that is paid", Payment{Source: visaSource, Purpose: Debt}, billing.Account{}, true, false},
		{"another card", Payment{Purpose: Debt}, billing.Account{Cash: -1}, false, false},
		{"paused", Payment{Source: visaSource, Purpose: Debt}, billing.Account{Cash: -1, Standing: paused}, false, false},
		{"below the threshold", Payment{Source: visaSource, Purpose: Threshold}, billing.Account{Cash: 9}, false, true},
		{"at the threshold", Payment{Source: visaSource, Purpose: Threshold}, billing.Account{Cash: 10}, true, false},
		{"a renewal", Payment{Source: visaSource, Purpose: Renewal}, billing.Account{}, true, true},
		{"a renewal that is paid", Payment{Source: visaSource, Purpose: Renewal}, billing.Account{}, false, false},
	} {
		if got := card.IsChargeNeeded(c.payment, c.account, c.renewalShort, noon); got != c.want {
			t.Errorf("%s: got %t", c.name, got)
		}
	}
}

func TestARefundPausesACardThatWouldBeChargedAgain(t *testing.T) {
	automatic := savedVisa
	automatic.Auto = AutoTopUp{Below: 10, Amount: 10}
	for i, c := range []struct {
		card Card
		cash money.Amount
		want bool
	}{{savedVisa, -1, true}, {savedVisa, 0, false}, {automatic, 9, true}, {automatic, 10, false}, {Card{}, -1, false}} {
		if got := c.card.PauseAfterRefund(billing.Account{Cash: c.cash}); got != c.want || c.card.Paused != c.want {
			t.Errorf("case %d: got %t, paused %t", i, got, c.card.Paused)
		}
	}
}

func TestAnAutomaticTopUpMustBeChargeable(t *testing.T) {
	for auto, want := range map[AutoTopUp]string{
		{Below: 0, Amount: 5 * money.Unit}:                "",
		{Below: 0, Amount: 4 * money.Unit}:                "add",
		{Below: 101 * money.Unit, Amount: 5 * money.Unit}: "below",
	} {
		if got := billing.FieldOf(auto.Check(fiveTo100)); got != want {
			t.Errorf("%+v: got an error in %q, want %q", auto, got, want)
		}
	}
}
