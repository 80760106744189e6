package payment

import (
	"fmt"
	"testing"
	"time"

	"meterbook/billing/money"
	"meterbook/billing/wallet"
)

func TestStripesReportsMayComeInAnyOrder(t *testing.T) {
	paid := Outcome{State: Succeeded, Amount: 10, Currency: "USD"}
	for _, c := range []struct {
		from    State
		outcome Outcome
		want    State
	}{
		{Open, Outcome{State: Open}, Open},
		{Open, paid, Succeeded},
		{Open, Outcome{State: Failed}, Failed},
		{Open, Outcome{State: Abandoned}, Abandoned},
		{Open, Outcome{State: Succeeded, Amount: 11, Currency: "USD"}, Mismatched},
		{Open, Outcome{State: Succeeded, Amount: 10, Currency: "EUR"}, Mismatched},
		{Failed, paid, Succeeded},
		{Failed, Outcome{State: Open}, Failed},
		{Failed, Outcome{State: Succeeded, Amount: 9, Currency: "USD"}, Mismatched},
		{Abandoned, paid, Succeeded},
		{Abandoned, Outcome{State: Failed}, Abandoned},
		{Succeeded, Outcome{State: Failed}, Succeeded},
		{Succeeded, Outcome{State: Succeeded, Amount: 11, Currency: "USD"}, Succeeded},
		{Mismatched, paid, Mismatched},
	} {
		p := Payment{Purpose: TopUp, Amount: 10, Currency: "USD", State: c.from}
		if got := p.After(c.outcome); got != c.want {
			t.Errorf("%s, then %+v: got %s, want %s", c.from, c.outcome, got, c.want)
		}
	}
	saving := Payment{Purpose: SaveCard, Currency: "USD", State: Open}
	if got := saving.After(Outcome{State: Succeeded}); got != Succeeded {
		t.Errorf("saving a card has no amount to compare, but is %s", got)
	}
}

func TestOnlyCheckoutNeedsTheCustomer(t *testing.T) {
	for purpose, want := range map[Purpose]bool{TopUp: false, SaveCard: false, Threshold: true, Debt: true, Renewal: true} {
		if got := (Payment{Purpose: purpose}).IsAutomatic(); got != want {
			t.Errorf("%s: automatic is %t", purpose, got)
		}
	}
}

func TestWhatIsLeftOfAPaymentCanBeRefunded(t *testing.T) {
	for _, c := range []struct {
		state                    State
		refunded, disputed, want money.Amount
	}{
		{Succeeded, 0, 0, 100}, {Succeeded, 30, 20, 50}, {Succeeded, 100, 0, 0}, {Succeeded, 30, 100, 0},
		{Open, 0, 0, 0}, {Failed, 0, 0, 0}, {Mismatched, 0, 0, 0},
	} {
		p := Payment{State: c.state, Amount: 100, Refunded: c.refunded, Disputed: c.disputed}
		if got := p.Refundable(); got != c.want {
			t.Errorf("%+v: got %d", c, got)
		}
	}
}

func TestCreditPaysTheOldestReversalFirst(t *testing.T) {
	// The older one took 50, of which the balance lacked 30. The newer one lacked all of its 40.
	newer := Reversal{Token: "newer", Amount: 40, Owed: 40}
	older := Reversal{Token: "older", Amount: 50, Owed: 30}
	for name, c := range map[string]struct {
		credit, stillOwed money.Amount
		want              string
	}{
		"part of the older":         {10, 60, "older 10;"},
		"the older and some more":   {45, 25, "newer 15;older 30;"},
		"both":                      {70, 0, "newer 40;older 30;"},
		"cash had paid the older":   {25, 15, "newer 25;"},
		"cash had paid part of it":  {25, 35, "newer 5;older 20;"},
		"no credit changes nothing": {0, 70, ""},
	} {
		var got string
		credit := wallet.ReversalCredit{Amount: c.credit}
		for _, r := range AllocateCredit([]Reversal{newer, older}, c.stillOwed, credit) {
			got += fmt.Sprintf("%s %d;", r.Token, r.Credit)
		}
		if got != c.want {
			t.Errorf("%s: got %q, want %q", name, got, c.want)
		}
	}
}

func TestAReversalKeepsTheSoonestExpiryOfItsCredit(t *testing.T) {
	var never time.Time
	later := noon.Add(time.Hour)
	for _, c := range []struct{ first, second, want time.Time }{
		{noon, later, noon}, {later, noon, noon}, {never, later, later}, {noon, never, noon}, {never, never, never},
	} {
		r := Reversal{Amount: 50, Owed: 50, Credit: 10, CreditExpires: c.first}
		got := AllocateCredit([]Reversal{r}, 35, wallet.ReversalCredit{Amount: 5, ExpiresAt: c.second})[0]
		if got.Credit != 15 || !got.CreditExpires.Equal(c.want) {
			t.Errorf("%v: got %d until %s", c, got.Credit, got.CreditExpires)
		}
	}
}

func TestARefundIsUnsentUntilStripeHasItOrItFails(t *testing.T) {
	for r, want := range map[Reversal]bool{{}: true, {Ref: "re_1"}: false, {Undone: true}: false} {
		if got := r.IsUnsent(); got != want {
			t.Errorf("%+v: got %t", r, got)
		}
	}
}
