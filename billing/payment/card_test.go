package payment

import (
	"testing"
	"time"

	"meterbook/billing"
	"meterbook/billing/money"
)

var noon = time.Date(2026, 4, 1, 12, 0, 0, 0, time.UTC)

func TestWhatABalanceAsksOfTheCard(t *testing.T) {
	auto := AutoTopUp{Below: 20, Amount: 50}
	tomorrow := noon.Add(24 * time.Hour)
	overdue := billing.Standing{OverdueSince: noon.Add(-time.Hour)}
	for name, c := range map[string]struct {
		card    Card
		account billing.Account
		purpose Purpose
		amount  money.Amount
	}{
		"no automatic top-up":         {Card{}, billing.Account{Cash: 0}, "", 0},
		"at the threshold":            {Card{Auto: auto}, billing.Account{Cash: 20}, "", 0},
		"credit counts":               {Card{Auto: auto}, billing.Account{Cash: 5, Credit: 15}, "", 0},
		"under the threshold":         {Card{Auto: auto}, billing.Account{Cash: 19}, Threshold, 50},
		"enough to reach it":          {Card{Auto: auto}, billing.Account{Cash: -40, CreditLimit: 100}, Threshold, 60},
		"no top-up after a failure":   {Card{Auto: auto, RestUntil: tomorrow}, billing.Account{}, "", 0},
		"a top-up a day after it":     {Card{Auto: auto, RestUntil: noon}, billing.Account{}, Threshold, 50},
		"no top-up while paused":      {Card{Auto: auto, Paused: true}, billing.Account{}, "", 0},
		"a debt":                      {Card{}, billing.Account{Cash: -7}, Debt, 7},
		"within the credit limit":     {Card{}, billing.Account{Cash: -7, CreditLimit: 7}, "", 0},
		"beyond the credit limit":     {Card{}, billing.Account{Cash: -7, CreditLimit: 5}, Debt, 2},
		"a debt and a top-up, in one": {Card{Auto: auto}, billing.Account{Cash: -70}, Debt, 90},
		"a new debt always tries":     {Card{Auto: auto, Paused: true}, billing.Account{Cash: -7}, Debt, 7},
		"an old debt":                 {Card{}, billing.Account{Cash: -7, Standing: overdue}, Debt, 7},
		"an old debt after a failure": {Card{RestUntil: tomorrow}, billing.Account{Cash: -7, Standing: overdue}, "", 0},
		"an old debt while paused":    {Card{Paused: true}, billing.Account{Cash: -7, Standing: overdue}, "", 0},
	} {
		purpose, amount := c.card.Need(c.account, noon)
		if amount != c.amount || amount > 0 && purpose != c.purpose {
			t.Errorf("%s: got %s %d, want %s %d", name, purpose, amount, c.purpose, c.amount)
		}
	}
}

func TestFailuresDelayAndThenPauseCharges(t *testing.T) {
	const declined Failure = "card_declined"
	for name, c := range map[string]struct {
		failures []Failure
		paused   bool
	}{
		"two declines":                {[]Failure{declined, declined}, false},
		"three declines":              {[]Failure{declined, declined, declined}, true},
		"the bank wants the customer": {[]Failure{"authentication_required"}, true},
		"a decline keeps that pause":  {[]Failure{"authentication_required", declined}, true},
	} {
		var card Card
		for _, why := range c.failures {
			card.Fail(why, noon)
		}
		if card.Paused != c.paused || !card.RestUntil.Equal(noon.Add(24*time.Hour)) {
			t.Errorf("%s: paused is %t, and the next try is at %s", name, card.Paused, card.RestUntil)
		}
		card.Resume()
		if card != (Card{}) {
			t.Errorf("%s: resuming leaves %+v", name, card)
		}
	}
}

func TestAChargeIsAwaitedUntilItsDeadline(t *testing.T) {
	saved := Instrument{Source: Source{Customer: "cus_1", Method: "pm_1"}}
	for name, c := range map[string]struct {
		card Card
		want bool
	}{
		"under way":            {Card{Instrument: saved, Charge: 1, WaitUntil: noon.Add(time.Second)}, true},
		"at the deadline":      {Card{Instrument: saved, Charge: 1, WaitUntil: noon}, false},
		"no charge":            {Card{Instrument: saved, WaitUntil: noon.Add(time.Second)}, false},
		"the card was removed": {Card{Charge: 1, WaitUntil: noon.Add(time.Second)}, false},
	} {
		if got := c.card.IsAwaited(noon); got != c.want {
			t.Errorf("%s: got %t", name, got)
		}
	}
}
