package payment

import (
	"fmt"
	"testing"

	"meterbook/billing/money"
	"meterbook/billing/notice"
	"meterbook/billing/wallet"
)

func TestReportsOfReversalsMoveMoneyOnce(t *testing.T) {
	ours := Reversal{Token: "ours", Kind: Refund, Amount: 30}
	echoed := Reversal{Token: "ours", Ref: "re_1", Kind: Refund, Amount: 30}
	failed := Reversal{Token: "re_1", Ref: "re_1", Kind: Refund, Amount: 30, Undone: true}
	dispute := Reversal{Token: "dp_1", Ref: "dp_1", Kind: Dispute, Amount: 120}
	won := dispute
	won.Undone = true
	for _, c := range []struct {
		name    string
		state   State
		reports []Reversal
		want    string // The steps, then the amounts refunded and disputed.
	}{
		{"never credited", Mismatched, []Reversal{dispute}, "[ignore] 0 0"},
		{"a refund, confirmed twice", Succeeded, []Reversal{ours, echoed, echoed}, "[debit update update] 30 0"},
		{"a failed refund, found by its id", Succeeded, []Reversal{ours, echoed, failed}, "[debit update reinstate] 0 0"},
		{"two unsent refunds", Succeeded, []Reversal{ours, {Token: "next", Kind: Refund, Amount: 5}}, "[debit debit] 35 0"},
		{"a dispute above the payment", Succeeded, []Reversal{dispute}, "[debit] 0 100"},
		{"won, then old reports", Succeeded, []Reversal{dispute, won, won, dispute}, "[debit reinstate update update] 0 0"},
		{"won before it was known", Succeeded, []Reversal{won, dispute}, "[update update] 0 0"},
	} {
		k := Case{Payment: Payment{State: c.state, Amount: 100}}
		var steps []ReversalStep
		for _, report := range c.reports {
			_, step := k.RecordReversal(report, noon)
			steps = append(steps, step)
		}
		if got := fmt.Sprint(steps, int64(k.Refunded), int64(k.Disputed)); got != c.want {
			t.Errorf("%s: got %s, want %s", c.name, got, c.want)
		}
	}
}

func TestAReversalTakesCashThenCreditThenLeavesDebt(t *testing.T) {
	for _, c := range []struct {
		kind         ReversalKind
		amount       money.Amount
		entry        wallet.Kind
		notice       notice.Kind
		credit, owed money.Amount
	}{
		{Refund, 50, wallet.Payout, notice.PaymentRefunded, 0, 0},
		{Dispute, 60, wallet.Chargeback, notice.PaymentDisputed, 10, 0},
		{Dispute, 100, wallet.Chargeback, notice.PaymentDisputed, 20, 30},
	} {
		w := wallet.Wallet{Cash: 50}
		w.Grant(wallet.Grant{ID: 1, Amount: 20, ExpiresAt: noon})
		r := Reversal{Kind: c.kind, Amount: c.amount}
		e := r.Debit(&w)
		if e.Kind != c.entry || e.Bank != c.amount || r.Notice() != c.notice {
			t.Errorf("%d: got the entry %+v and the notice %s", c.amount, e, r.Notice())
		}
		if r.Credit != c.credit || r.Owed != c.owed || r.CreditExpires.Equal(noon) != (c.credit > 0) {
			t.Errorf("%d: got %+v, want credit %d and debt %d", c.amount, r, c.credit, c.owed)
		}
	}
	if got := (Reversal{Kind: Dispute, Undone: true}).Notice(); got != notice.PaymentReinstated {
		t.Errorf("a won dispute: got the notice %s", got)
	}
}
