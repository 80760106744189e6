package accounting

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"

	"meterbook/billing"
	"meterbook/billing/exact"
	"meterbook/billing/money"
	"meterbook/billing/overdue"
	"meterbook/store/internal/access"
	"meterbook/store/internal/accounts"
	"meterbook/store/internal/txn"
)

// NewAccount is what a customer starts with.
type NewAccount struct {
	ID       billing.AccountID
	Name     string
	Email    billing.Email
	Currency money.Currency
	Language billing.Language // Empty for English.
}

// CreateAccount adds a customer, with an owner who has no password yet.
func (s *Service) CreateAccount(ctx context.Context, n NewAccount) (billing.Account, error) {
	return txn.Write(ctx, s.db, func(o *txn.Op) (billing.Account, error) { return CreateAccount(o, n) })
}

func CreateAccount(o *txn.Op, n NewAccount) (billing.Account, error) {
	a := billing.Account{ID: n.ID, Name: n.Name, Email: n.Email, Currency: n.Currency, Language: cmp.Or(n.Language, billing.English), CreatedAt: o.Now}
	if err := cmp.Or(billing.CheckID("id", a.ID), checkDetails(&a), billing.CheckLanguage(a.Language, o.Languages)); err != nil {
		return a, err
	}
	if _, err := money.ParseCurrency(string(a.Currency)); err != nil {
		return a, billing.Invalidf("currency", "is invalid: %v", err)
	}
	if free, err := accounts.Insert(o.Tx, a); err != nil || !free {
		return a, cmp.Or(err, taken("an account", a.ID))
	}
	if err := access.InsertUser(o.Tx, &billing.User{Account: a.ID, Email: a.Email, Role: billing.Owner, CreatedAt: o.Now}); err != nil {
		return a, err
	}
	return a, o.Audit("account.create", a.ID, a.Name, "%s", a.Currency)
}

func taken[T ~string](what string, id T) error {
	return billing.Refuse(billing.Because(billing.AlreadyExists, "%s with the id %q already exists", what, id).About(string(id), "", ""))
}

// maxRaised limits an account's raised limits.
const maxRaised = 200

func checkDetails(a *billing.Account) (err error) {
	a.Email, err = billing.ParseEmail("email", string(a.Email))
	a.Address = strings.ReplaceAll(a.Address, "\r\n", "\n")
	if a.TaxID != "" {
		err = cmp.Or(err, billing.CheckName("tax_id", a.TaxID))
	}
	switch err = cmp.Or(billing.CheckName("name", a.Name), err, billing.CheckText("address", a.Address)); {
	case err != nil:
		return err
	case a.CreditLimit < 0:
		return billing.Invalidf("credit_limit", "cannot be negative")
	case a.Threshold < 0:
		return billing.Invalidf("threshold", "cannot be negative")
	case len(a.Raised) > maxRaised:
		return billing.Invalidf("raised_limits", "has more than %d entries", maxRaised)
	}
	return cmp.Or(checkPercent("discount", a.Terms.Discount), checkPercent("tax_rate", a.Terms.Tax))
}

func checkPercent(field string, n exact.Number) error {
	if n.Sign() < 0 || n.Cmp(exact.Int(100)) > 0 || !n.Round(4, exact.Down).Equal(n) {
		return billing.Invalidf(field, "must be a percentage from 0 to 100, with at most 4 decimal places")
	}
	return nil
}

// EditAccount changes an account's details, terms and limits. The edit is given
// the account as it is, and may be called more than once; its changes to the
// id, currency, money and standing are ignored, and so are a customer's to their
// own terms and limits.
func (s *Service) EditAccount(ctx context.Context, id billing.AccountID, edit func(*billing.Account)) (billing.Account, error) {
	ctx = txn.ForCustomers(ctx)
	return txn.WriteWithAccessLock(ctx, s.db, func(o *txn.Op) (billing.Account, error) { // A new address can move the first owner.
		if err := withCustomer(o, id, func(c *customer) error { return c.edit(edit) }); err != nil {
			return billing.Account{}, err
		}
		row, err := o.Account(id)
		return row.Account, err
	})
}

func (c *customer) edit(edit func(*billing.Account)) error {
	before, a := c.account.Account, c.account.Account
	a.Raised = slices.Clone(a.Raised)
	edit(&a)
	a.ID, a.Currency, a.Cash, a.Credit, a.Standing = before.ID, before.Currency, before.Cash, before.Credit, before.Standing
	if c.Actor.Account != "" {
		a.Terms, a.CreditLimit, a.Raised = before.Terms, before.CreditLimit, before.Raised
	}
	if err := cmp.Or(checkDetails(&a), c.checkRaised(a.Raised, before.Raised)); err != nil {
		return err
	}
	if a.Language != before.Language { // The one that it has may have been uninstalled since.
		if err := billing.CheckLanguage(a.Language, c.Languages); err != nil {
			return err
		}
	}
	a.Standing.WarnedThreshold = a.Standing.WarnedThreshold && a.Threshold == before.Threshold
	a.Standing = overdue.Rearm(a)
	if !a.Terms.Equal(before.Terms) {
		if err := accounts.RecordRateChange(c.Tx, &c.account, c.Now); err != nil {
			return err
		}
	}
	c.account.Account = a
	if err := accounts.SaveDetails(c.Tx, a); err != nil {
		return err
	}
	if err := changeContact(c.Op, a.ID, before.Email, a.Email); err != nil {
		return err
	}
	return c.Audit("account.change", a.ID, a.Name, "%s", differences(before, a))
}

func (c *customer) checkRaised(raised, before []billing.RaisedLimit) error {
	for _, r := range raised {
		if slices.Contains(before, r) {
			continue // Its plan may have gone since.
		}
		e, err := c.Catalog.Choose(r.Product, c.Now)
		switch {
		case err != nil:
			return err
		case e.Plan(r.Plan) == nil:
			return billing.Invalidf("plan", "%.60q is unknown in product %s", r.Plan, r.Product)
		case r.Name != billing.MaxResourcesLimit && e.Attributes.Index(r.Name) < 0:
			return billing.Invalidf("name", "%.60q is neither max_resources nor an attribute of %s", r.Name, r.Product)
		case r.Value.Sign() < 0:
			return billing.Invalidf("value", "cannot be negative")
		}
	}
	return nil
}

func differences(before, after billing.Account) string {
	fields := func(a billing.Account) []string {
		return []string{
			"name " + a.Name, "email " + string(a.Email), "language " + string(a.Language), "address " + a.Address, "tax_id " + a.TaxID,
			"discount " + a.Terms.Discount.String(), "tax_rate " + a.Terms.Tax.String(),
			"credit_limit " + a.CreditLimit.String(), "threshold " + a.Threshold.String(), fmt.Sprint("raised_limits ", a.Raised),
		}
	}
	old := fields(before)
	return strings.Join(slices.DeleteFunc(fields(after), func(f string) bool { return slices.Contains(old, f) }), ", ")
}

// Account returns a customer.
func (s *Service) Account(ctx context.Context, id billing.AccountID) (billing.Account, error) {
	ctx = txn.ForCustomers(ctx)
	row, err := txn.Read(ctx, s.db, func(o *txn.Op) (accounts.Row, error) { return o.Account(id) })
	return row.Account, err
}

// AccountFilter narrows a list of accounts.
type AccountFilter = accounts.Filter

// Accounts returns a page of all the customers, for the staff.
func (s *Service) Accounts(ctx context.Context, f AccountFilter, p billing.Paging) (billing.Page[billing.Account], error) {
	return txn.ReadAcrossAccounts(ctx, s.db, func(o *txn.Op) (billing.Page[billing.Account], error) { return accounts.List(o.Tx, f, p) })
}
