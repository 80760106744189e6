package payment

import (
	"testing"

	"meterbook/billing/notice"
)

func TestAnOutcomeIsRecordedOnceWithItsNotice(t *testing.T) {
	paid := Outcome{State: Succeeded, Amount: 10}
	for _, c := range []struct {
		name    string
		payment Payment
		outcome Outcome
		want    notice.Kind
	}{
		{"a top-up", Payment{Purpose: TopUp, Amount: 10}, paid, notice.PaymentReceived},
		{"a charge", Payment{Purpose: Debt, Amount: 10}, paid, notice.CardCharged},
		{"only a card", Payment{Purpose: SaveCard}, Outcome{State: Succeeded}, ""},
		{"another amount", Payment{Purpose: TopUp, Amount: 11}, paid, ""},
		{"a declined charge", Payment{Purpose: Debt}, Outcome{State: Failed}, notice.PaymentFailed},
		{"a declined top-up", Payment{Purpose: TopUp}, Outcome{State: Failed, Intent: "pi_1"}, notice.PaymentFailed},
		{"Checkout never opened", Payment{Purpose: TopUp}, Outcome{State: Failed}, ""},
		{"authentication", Payment{Purpose: Debt}, Outcome{State: Failed, Failure: NeedsCustomer},
			notice.CardNeedsCustomer},
	} {
		p := c.payment
		p.State = Open
		first, second := p.Record(c.outcome), p.Record(c.outcome)
		if !first || second || p.Notice() != c.want {
			t.Errorf("%s: changed %t then %t, with the notice %q, want %q", c.name, first, second, p.Notice(), c.want)
		}
	}
}

func TestOnlyTheLatestConsentSavesACard(t *testing.T) {
	old := Card{SavedBy: 5, Auto: AutoTopUp{Amount: 1}, Paused: true}
	visa := Instrument{Source: visaSource}
	for _, c := range []struct {
		payment Payment
		want    Card
	}{
		{Payment{ID: 6, Consent: "ann"}, Card{Instrument: visa, SavedBy: 6, AgreedBy: "ann", Auto: old.Auto}},
		{Payment{ID: 4, Consent: "ann"}, Card{}},
		{Payment{ID: 6}, Card{}},
	} {
		if got, ok := old.Replacement(c.payment, visa); got != c.want || ok != c.want.IsSaved() {
			t.Errorf("%+v: got %+v, %t", c.payment, got, ok)
		}
	}
}
