package wire

import (
	"time"

	"meterbook/billing"
	"meterbook/billing/money"
	"meterbook/billing/wallet"
)

// Account is a customer.
type Account struct {
	ID           billing.AccountID     `json:"id"`
	Name         string                `json:"name"`
	Email        billing.Email         `json:"email"`
	Currency     money.Currency        `json:"currency"`
	Language     billing.Language      `json:"language"`
	Address      string                `json:"address"`
	Country      billing.Country       `json:"country" doc:"ISO 3166-1 alpha-2, or empty."`
	TaxID        string                `json:"tax_id"`
	Balance      money.Amount          `json:"balance" doc:"Cash and credit together."`
	Cash         money.Amount          `json:"cash" doc:"Negative while the account is in debt."`
	Credit       money.Amount          `json:"credit"`
	OverdueSince *time.Time            `json:"overdue_since"`
	Owed         money.Amount          `json:"owed" doc:"The least payment that ends its being overdue."`
	Discount     string                `json:"discount" doc:"Per cent."`
	TaxRate      string                `json:"tax_rate" doc:"Per cent. The one in force: its own, or its tax rule's."`
	TaxCategory  billing.TaxCategory   `json:"tax_category" enum:"standard,zero,exempt,reverse_charge,outside_scope"`
	UseTaxRules  bool                  `json:"use_tax_rules" doc:"It has no tax rate of its own."`
	PaymentDays  int                   `json:"payment_days" doc:"Zero if it pays in advance."`
	CreditLimit  money.Amount          `json:"credit_limit"`
	Threshold    money.Amount          `json:"threshold"`
	RaisedLimits []billing.RaisedLimit `json:"raised_limits"`
	CreatedAt    time.Time             `json:"created_at"`
	ClosedAt     *time.Time            `json:"closed_at" doc:"Null while it is open."`
	ErasedAt     *time.Time            `json:"erased_at" doc:"When its personal data was erased."`
}

// NewAccount converts a customer account.
func NewAccount(a billing.Account) Account {
	return Account{
		ID: a.ID, Name: a.Name, Email: a.Email, Currency: a.Currency, Language: a.Language,
		Address: a.Address, Country: a.Country, TaxID: a.TaxID,
		TaxCategory: a.Terms.Category(), UseTaxRules: a.TaxCategory == "", PaymentDays: a.PaymentDays,
		Balance: a.Balance(), Cash: a.Cash, Credit: a.Credit,
		OverdueSince: optionalTime(a.Standing.OverdueSince, time.UTC), Owed: a.Owed(),
		Discount: a.Terms.Discount.Decimal(), TaxRate: a.Terms.Tax.Decimal(), CreditLimit: a.CreditLimit,
		Threshold:    a.Threshold,
		RaisedLimits: append([]billing.RaisedLimit{}, a.Raised...), CreatedAt: a.CreatedAt.UTC(),
		ClosedAt: optionalTime(a.ClosedAt, time.UTC), ErasedAt: optionalTime(a.ErasedAt, time.UTC),
	}
}

// Entry is one entry of an account's ledger.
type Entry struct {
	ID       billing.EntryID   `json:"id"`
	Account  billing.AccountID `json:"account"`
	Kind     wallet.Kind       `json:"kind" example:"top_up"`
	Time     time.Time         `json:"time"`
	Amount   money.Amount      `json:"amount" doc:"The change in the balance."`
	Balance  money.Amount      `json:"balance" doc:"After it."`
	Postings wallet.Postings   `json:"postings" doc:"They add up to zero."`
	Bill     string            `json:"bill,omitempty"`
	Order    string            `json:"order,omitempty"`
	Note     string            `json:"note,omitempty"`
}

// NewEntry converts a ledger entry.
func NewEntry(e wallet.Entry) Entry {
	return Entry{
		ID: e.ID, Account: e.Account, Kind: e.Kind, Time: e.At.UTC(), Amount: e.Amount(), Balance: e.Balance,
		Postings: e.Postings, Bill: serial(e.Bill), Order: serial(e.Order), Note: e.Note,
	}
}

// AuditEntry is one entry of the audit log.
type AuditEntry struct {
	ID      int64             `json:"id"`
	Time    time.Time         `json:"time"`
	Actor   string            `json:"actor"`
	Action  billing.Action    `json:"action" example:"account.top_up"`
	Account billing.AccountID `json:"account,omitempty"`
	Subject string            `json:"subject"`
	Detail  string            `json:"detail"`
}

// NewAuditEntry converts an entry of the audit log.
func NewAuditEntry(d billing.AuditEntry) AuditEntry {
	return AuditEntry{
		ID: d.ID, Time: d.At.UTC(), Actor: d.Actor, Action: d.Action, Account: d.Account, Subject: d.Subject,
		Detail: d.Detail,
	}
}
