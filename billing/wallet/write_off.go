package wallet

import (
	"slices"

	"meterbook/billing"
	"meterbook/billing/money"
)

// The rules that can refuse a write-off.
const (
	NoDebt      billing.ReasonCode = "no_debt"
	DebtChanged billing.ReasonCode = "debt_changed"
)

// IsBadDebt reports whether the Promotions of an entry of the kind are bad debt, and not credit.
func (k Kind) IsBadDebt() bool { return k == WriteOff || k == WriteOffReversed || k == RefundWithheld }

// WriteOff gives up the whole debt. It refuses any other debt than the expected one, unless that is nil.
func (w *Wallet) WriteOff(expected *money.Amount) (Postings, error) {
	debt := -w.Cash
	switch {
	case debt <= 0:
		return Postings{}, billing.Refuse(billing.Because(NoDebt, "the account has no debt"))
	case expected != nil && *expected != debt:
		return Postings{}, billing.Refuse(billing.Because(DebtChanged, "the debt is %s, not %s", debt, *expected).
			About("expected_amount", debt.String(), expected.String()))
	}
	return w.apply(Postings{Cash: debt, Promotions: -debt}), nil
}

// Part is how much of an earlier entry is taken back.
type Part struct {
	Original billing.EntryID
	Amount   money.Amount
}

// Withheld is what some write-offs keep of a refund.
type Withheld []Part

// Total adds up the parts.
func (parts Withheld) Total() (sum money.Amount) {
	for _, p := range parts {
		sum += p.Amount
	}
	return sum
}

// Withholding returns how much of a cash refund goes to undo write-offs. Had it come before them, it would have lowered
// the debt, so it must not become cash now. Only what was charged after the last write-off is returned.
//
// Charges are the earlier entries of what is refunded, such as a period's bills. Both lists are oldest first.
func Withholding(refund money.Amount, charges []Entry, writeOffs []Original) (parts Withheld) {
	if len(charges) == 0 || len(writeOffs) == 0 {
		return nil
	}
	var since money.Amount
	for _, e := range charges {
		if e.ID > writeOffs[len(writeOffs)-1].ID {
			since = max(since-e.Cash, 0)
		}
	}
	refund -= since
	for _, o := range slices.Backward(writeOffs) {
		if part := min(refund, o.Left()); part > 0 && o.ID > charges[0].ID {
			refund -= part
			parts = append(parts, Part{Original: o.ID, Amount: part})
		}
	}
	return parts
}

// Withhold puts written-off debt back. The refund that pays it must follow at once, so no credit is spent on it.
func (w *Wallet) Withhold(parts Withheld) Postings {
	w.Cash -= parts.Total()
	return Postings{Cash: -parts.Total(), Promotions: parts.Total()}
}
