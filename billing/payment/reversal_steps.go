package payment

import (
	"cmp"
	"slices"
	"time"

	"meterbook/billing/money"
	"meterbook/billing/notice"
	"meterbook/billing/wallet"
)

// ReversalStep is what must be done about a report of a refund or a dispute.
type ReversalStep string

// The steps. All but the first also store the reversal.
const (
	Ignore    ReversalStep = "ignore"    // The payment credited nothing, so there is nothing to take back.
	Update    ReversalStep = "update"    // No money moves.
	Debit     ReversalStep = "debit"     // It is new: take its amount out of the balance.
	Reinstate ReversalStep = "reinstate" // It has just been undone: put its amount back.
)

// RecordReversal updates the case from a report, which may be repeated or out of order. It returns the case's own
// reversal, and the step to take.
func (k *Case) RecordReversal(report Reversal, now time.Time) (*Reversal, ReversalStep) {
	if k.State != Succeeded {
		return nil, Ignore
	}
	i := slices.IndexFunc(k.Reversals, func(r Reversal) bool {
		return r.Token == report.Token || r.Ref != "" && r.Ref == report.Ref
	})
	if i < 0 {
		return k.addReversal(report, now)
	}
	r := &k.Reversals[i]
	r.Ref = cmp.Or(r.Ref, report.Ref)
	if r.Undone || !report.Undone {
		return r, Update
	}
	r.Undone = true
	k.addReversed(r.Kind, -r.Amount)
	return r, Reinstate
}

func (k *Case) addReversal(report Reversal, now time.Time) (*Reversal, ReversalStep) {
	report.Payment = k.ID
	report.At = now
	// An exchange rate can make a dispute larger than its payment. That loss is not the customer's.
	report.Amount = min(report.Amount, k.Amount)
	k.Reversals = append(k.Reversals, report)

	r := &k.Reversals[len(k.Reversals)-1]
	if r.Undone {
		return r, Update
	}
	k.addReversed(r.Kind, r.Amount)
	return r, Debit
}

func (p *Payment) addReversed(kind ReversalKind, amount money.Amount) {
	if kind == Dispute {
		p.Disputed += amount
	} else {
		p.Refunded += amount
	}
}

// Debit takes the reversal's amount out of a wallet, and returns the ledger entry. It records in the reversal how much
// credit paid, and how much is left as debt.
func (r *Reversal) Debit(w *wallet.Wallet) wallet.Entry {
	owedBefore := w.OwedToBank()
	entry := wallet.Entry{Kind: wallet.Payout, Postings: w.Transfer(-r.Amount)}
	if r.Kind == Dispute {
		entry.Kind = wallet.Chargeback
	}
	credit := w.TakeReversalCredit()
	r.Owed = w.OwedToBank() - owedBefore
	r.Credit = credit.Amount
	r.CreditExpires = credit.ExpiresAt
	return entry
}

// Notice returns the kind of notice that the customer gets when the reversal is debited, or reinstated.
func (r Reversal) Notice() notice.Kind {
	switch {
	case r.Undone:
		return notice.PaymentReinstated
	case r.Kind == Dispute:
		return notice.PaymentDisputed
	}
	return notice.PaymentRefunded
}
