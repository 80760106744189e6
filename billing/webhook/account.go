package webhook

import (
	"meterbook/billing"
	"meterbook/billing/money"
	"meterbook/billing/payment"
	"meterbook/billing/wallet"
)

// Account is the payload of account.created.
type Account struct {
	ID       billing.AccountID `json:"id"`
	Name     string            `json:"name"`
	Email    billing.Email     `json:"email"`
	Currency money.Currency    `json:"currency"`
	Language billing.Language  `json:"language"`
}

// OfAccount returns an account's payload.
func OfAccount(a billing.Account) Account {
	return Account{a.ID, a.Name, a.Email, a.Currency, a.Language}
}

// Payment is the payload of payment.received.
type Payment struct {
	Entry    billing.EntryID   `json:"entry"` // In the account's ledger.
	Account  billing.AccountID `json:"account"`
	Amount   money.Amount      `json:"amount"`
	Currency money.Currency    `json:"currency"`
	Balance  money.Amount      `json:"balance"` // Just after it.
	Method   string            `json:"method" enum:"card,transfer"`
	Payment  string            `json:"payment,omitempty"`
	Note     string            `json:"note,omitempty"`
}

// OfTransfer returns the payload for the ledger entry of cash that the operator has recorded.
func OfTransfer(e wallet.Entry, currency money.Currency) Payment {
	return Payment{
		Entry: e.ID, Account: e.Account, Amount: e.Amount(), Currency: currency, Balance: e.Balance,
		Method: "transfer", Note: e.Note,
	}
}

// OfCardPayment returns the payload for the ledger entry of a card payment.
func OfCardPayment(e wallet.Entry, p payment.Payment) Payment {
	return Payment{
		Entry: e.ID, Account: e.Account, Amount: e.Amount(), Currency: p.Currency, Balance: e.Balance,
		Method: "card", Payment: p.ID.String(),
	}
}
