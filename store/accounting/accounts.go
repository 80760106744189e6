package accounting

import (
	"cmp"
	"context"

	"meterbook/billing"
	"meterbook/billing/entitlement"
	"meterbook/billing/exact"
	"meterbook/billing/money"
	"meterbook/billing/webhook"
	"meterbook/store/internal/access"
	"meterbook/store/internal/accounts"
	"meterbook/store/internal/settings"
	"meterbook/store/internal/txn"
	"meterbook/store/messaging"
)

// NewAccount is the details that an account is created with.
type NewAccount struct {
	ID       billing.AccountID
	Name     string
	Email    billing.Email
	Currency money.Currency
	Language billing.Language // Empty for English.

	Address string
	Country billing.Country
	TaxID   string
	// TaxRate and TaxCategory are as for [billing.Account.SetTax]. Without them, the tax rules apply.
	TaxRate     *exact.Number
	TaxCategory billing.TaxCategory
	PaymentDays int
}

// CreateAccount adds a customer, with an owner who has no password yet.
func (s *Service) CreateAccount(ctx context.Context, n NewAccount) (billing.Account, error) {
	return txn.Write(ctx, s.db, func(o *txn.Op) (billing.Account, error) { return CreateAccount(o, n) })
}

// CreateAccount adds a customer and their first owner, inside another operation's transaction.
func CreateAccount(o *txn.Op, n NewAccount) (billing.Account, error) {
	a := billing.Account{
		ID: n.ID, Name: n.Name, Email: n.Email, Currency: n.Currency, Language: n.Language, CreatedAt: o.Now,
		Address: n.Address, Country: n.Country, TaxID: n.TaxID, PaymentDays: n.PaymentDays,
	}
	a.SetTax(n.TaxRate, n.TaxCategory)
	a, err := a.CheckedNew(o.Languages)
	if err != nil {
		return a, err
	}
	rules, err := settings.TaxRules.Get(o.Tx)
	if err != nil {
		return a, err
	}
	a.Terms = rules.RatesFor(a)
	return a, insertAccount(o, a)
}

// insertAccount stores a new account that has been checked, with its first owner.
func insertAccount(o *txn.Op, a billing.Account) error {
	if inserted, err := accounts.Insert(o.Tx, a); err != nil || !inserted {
		return cmp.Or(err, errAlreadyExists("an account", a.ID))
	}
	if err := accounts.SaveDetails(o.Tx, a); err != nil {
		return err
	}
	owner := billing.User{Account: a.ID, Email: a.Email, Role: billing.Owner, CreatedAt: o.Now}
	if err := access.InsertUser(o.Tx, &owner); err != nil {
		return err
	}
	if err := messaging.EmitWebhook(o, webhook.AccountCreated, webhook.OfAccount(a)); err != nil {
		return err
	}
	return o.Audit("account.create", a.ID, a.Name, "%s", a.Summary())
}

// EditAccount changes an account's details, rates and limits. The edit is given the account as it is, and may be
// called more than once. [billing.Account.Edited] says which of its changes are ignored.
func (s *Service) EditAccount(
	ctx context.Context, id billing.AccountID, edit func(*billing.Account),
) (billing.Account, error) {
	ctx = txn.ForCustomers(ctx)
	// A new e-mail address can change who the first owner is.
	return txn.WriteWithAccessLock(ctx, s.db, func(o *txn.Op) (billing.Account, error) {
		if err := withCustomer(o, id, func(c *customer) error { return c.editAccount(edit) }); err != nil {
			return billing.Account{}, err
		}
		row, err := o.Account(id)
		return row.Account, err
	})
}

func (c *customer) editAccount(edit func(*billing.Account)) error {
	before := c.account.Account
	after, err := before.Edited(edit, c.Actor.IsCustomer())
	if err != nil {
		return err
	}
	if err := entitlement.CheckRaised(c.Catalog, after.Raised, before.Raised, c.Now); err != nil {
		return err
	}
	if after.Language != before.Language { // The one that it has may have been uninstalled since.
		if err := billing.CheckLanguage(after.Language, c.Languages); err != nil {
			return err
		}
	}
	rules, err := settings.TaxRules.Get(c.Tx)
	if err != nil {
		return err
	}
	if c.Actor.IsCustomer() && after.Country != before.Country {
		if err := rules.CheckCountry(after.Country); err != nil {
			return err
		}
	}
	after.Terms = rules.RatesFor(after)

	if !after.Terms.Equal(before.Terms) {
		if err := accounts.RecordRateChange(c.Tx, &c.account, c.Now); err != nil {
			return err
		}
	}
	c.account.Account = after
	if after.PaymentDays != before.PaymentDays {
		if err := c.changeTerms(before); err != nil {
			return err
		}
	}
	if err := c.rearmWarnings(); err != nil {
		return err
	}
	if err := accounts.SaveDetails(c.Tx, after); err != nil {
		return err
	}
	if err := changeContact(c.Op, after.ID, before.Email, after.Email); err != nil {
		return err
	}
	if err := mailFormerContact(c.Op, before, after.Email); err != nil {
		return err
	}
	return c.Audit("account.change", after.ID, after.Name, "%s", after.ChangesSince(before))
}

// Account returns a customer's account.
func (s *Service) Account(ctx context.Context, id billing.AccountID) (billing.Account, error) {
	ctx = txn.ForCustomers(ctx)
	row, err := txn.Read(ctx, s.db, func(o *txn.Op) (accounts.Row, error) { return o.Account(id) })
	return row.Account, err
}

// AccountFilter narrows a list of accounts.
type AccountFilter = accounts.Filter

// Accounts returns a page of the accounts that match a filter. A customer finds it empty.
func (s *Service) Accounts(
	ctx context.Context, f AccountFilter, p billing.Paging,
) (billing.Page[billing.Account], error) {
	return txn.ReadAcrossAccounts(ctx, s.db, func(o *txn.Op) (billing.Page[billing.Account], error) {
		return accounts.List(o.Tx, f, p)
	})
}
