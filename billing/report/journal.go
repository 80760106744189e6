package report

import (
	"cmp"
	"slices"
	"time"

	"meterbook/billing"
	"meterbook/billing/calendar"
	"meterbook/billing/money"
	"meterbook/billing/wallet"
)

// LedgerAccount is an account in the operator's books. Colons separate its levels.
type LedgerAccount string

// The ledger accounts. Sales has one below it for each product.
const (
	Bank           LedgerAccount = "assets:bank"
	CustomerCash   LedgerAccount = "liabilities:customers:cash" // A debit balance is the customer's debt.
	CustomerCredit LedgerAccount = "liabilities:customers:credit"
	TaxPayable     LedgerAccount = "liabilities:tax"
	Sales          LedgerAccount = "revenue:sales"
	RoundingGain   LedgerAccount = "revenue:rounding"
	Promotions     LedgerAccount = "expenses:promotions"
	BadDebt        LedgerAccount = "expenses:bad debt"
	OpeningEquity  LedgerAccount = "equity:opening balances"
)

// Posting is one side of a transaction.
type Posting struct {
	Account LedgerAccount
	Debit   money.Amount // Negative for a credit.
}

// Transaction is a ledger entry as debits and credits.
type Transaction struct {
	Entry
	Currency money.Currency
	Invoice  billing.InvoiceID // Zero until it is invoiced.
	// Date is when it was posted, in the month's zone, or else the nearest time in the month.
	Date     time.Time
	Postings []Posting
}

// Document returns the number of the transaction's bill or order, if it has one.
func (t Transaction) Document() string { return t.item().Number() }

// Journal returns the month's entries as transactions.
func (m *AccountMonth) Journal() []Transaction {
	journal := make([]Transaction, len(m.Entries))
	for i, e := range m.Entries {
		date := calendar.Later(m.period.Start, calendar.Earlier(e.At, m.period.End.Add(-time.Second)))
		journal[i] = Transaction{
			Entry: e, Currency: m.Account.Currency, Invoice: m.Invoice.ID, Date: date.In(m.zone), Postings: e.postings(),
		}
	}
	return journal
}

// postings returns the entry's debits, and then its credits. An entry that moved nothing has one posting of zero.
func (e Entry) postings() []Posting {
	revenue := RoundingGain
	if e.Product != "" {
		revenue = Sales + ":" + LedgerAccount(e.Product)
	}
	bank, expense := Bank, Promotions
	switch {
	case e.Kind.IsBadDebt():
		expense = BadDebt
	case e.Kind == wallet.OpeningBalance || e.Kind == wallet.OpeningReversed:
		bank, expense = OpeningEquity, OpeningEquity
	}
	postings := slices.DeleteFunc([]Posting{
		{bank, -e.Bank}, {expense, -e.Promotions}, {CustomerCash, -e.Cash}, {CustomerCredit, -e.Credit},
		{revenue, -e.Revenue}, {TaxPayable, -e.Tax},
	}, func(p Posting) bool { return p.Debit == 0 })
	if len(postings) == 0 {
		return []Posting{{Account: CustomerCash}}
	}
	slices.SortStableFunc(postings, func(a, b Posting) int { return cmp.Compare(b.Debit, 0) - cmp.Compare(a.Debit, 0) })
	return postings
}

// creditSpent returns how much promotional credit the entry spent, on its own charge or on a debt. Credit that is only
// given, or that expires, moves between the two accounts and cancels out.
func (e Entry) creditSpent() money.Amount {
	if e.Kind.IsBadDebt() { // Its posting to promotions is no credit.
		return -e.Credit
	}
	return -e.Credit - e.Promotions
}
