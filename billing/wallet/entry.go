package wallet

import (
	"time"

	"meterbook/billing"
	"meterbook/billing/money"
)

// Kind is what caused an entry.
type Kind string

// The kinds of entry.
const (
	TopUp         Kind = "top_up"
	CreditGranted Kind = "credit"
	CreditExpired Kind = "credit_expired"
	Bill          Kind = "bill"
	Adjustment    Kind = "adjustment"
	Order         Kind = "order"
	Refund        Kind = "refund"
	Payout        Kind = "payout"
	Chargeback    Kind = "chargeback"
	Reinstated    Kind = "reinstated" // A dispute was won, or a refund failed.
	Remainder     Kind = "remainder"  // What was too small to pay either way when the account was closed.
	Rounding      Kind = "rounding"   // The difference between an invoice's total and what its bills and orders took.
)

// The kinds of entry that correct a balance.
const (
	Reversal         Kind = "reversal" // Staff took back a top-up or a credit.
	WriteOff         Kind = "write_off"
	WriteOffReversed Kind = "write_off_reversed" // By staff, or because a dispute was won.
	RefundWithheld   Kind = "refund_withheld"    // The refund in the next entry undid a write-off.
)

// The kinds of entry that bring an account's cash, credit or debt over from another system, and that take such cash or
// credit back. They have the postings of a transfer or a grant, but no money moves, and the journal books them to equity.
const (
	OpeningBalance  Kind = "opening_balance"
	OpeningReversed Kind = "opening_balance_reversed"
)

// Postings are the sides of one movement of money; they add up to zero. Cash
// and Credit are the customer's, and the others the operator's.
type Postings struct {
	Cash       money.Amount `json:"cash"`
	Credit     money.Amount `json:"credit"`
	Bank       money.Amount `json:"bank"`       // Negative when money comes in.
	Promotions money.Amount `json:"promotions"` // Negative when credit is given, or a debt is written off.
	Revenue    money.Amount `json:"revenue"`
	Tax        money.Amount `json:"tax"`
}

// Amount is the change in the customer's balance.
func (p Postings) Amount() money.Amount { return p.Cash + p.Credit }

// Payment is what counts toward the customer's invoices: all that moves the balance, other than a charge.
func (p Postings) Payment() money.Amount { return p.Amount() + p.Revenue + p.Tax }

// Sum adds up all the postings. It is zero for a balanced entry.
func (p Postings) Sum() money.Amount { return p.Amount() + p.Bank + p.Promotions + p.Revenue + p.Tax }

// Entry is one line of the ledger. It is never edited.
type Entry struct {
	ID      billing.EntryID
	Account billing.AccountID
	Kind    Kind
	At      time.Time
	Bill    billing.BillID
	Order   billing.OrderID
	Note    string
	Postings
	Balance money.Amount // The account's balance after the entry.
}

// TowardInvoices is what the entry pays of the account's invoices. A withheld refund reopens none: it is collected with
// the invoice that gives the refund.
func (e Entry) TowardInvoices() money.Amount {
	if e.Kind == RefundWithheld {
		return 0
	}
	return e.Payment()
}
