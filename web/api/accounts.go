package api

import (
	"cmp"
	"context"
	"fmt"
	"time"

	"meterbook/billing"
	"meterbook/billing/exact"
	"meterbook/billing/money"
	"meterbook/store/accounting"
	"meterbook/store/auth"
	"meterbook/store/system"
	"meterbook/views/wire"
)

type byID[ID ~string] struct {
	ID ID `path:"id"`
}

type newAccount struct {
	ID       billing.AccountID `json:"id"`
	Name     string            `json:"name"`
	Email    billing.Email     `json:"email"`
	Currency money.Currency    `json:"currency" example:"USD"`
	Language billing.Language  `json:"language,omitempty"`

	Address     string              `json:"address,omitempty" doc:"Postal, for its documents."`
	Country     billing.Country     `json:"country,omitempty" doc:"ISO 3166-1 alpha-2."`
	TaxID       string              `json:"tax_id,omitempty"`
	TaxRate     *decimal            `json:"tax_rate,omitempty" doc:"Per cent. Without one, the tax rules apply."`
	TaxCategory billing.TaxCategory `json:"tax_category,omitempty" enum:"standard,zero,exempt,reverse_charge,outside_scope"`
	PaymentDays int                 `json:"payment_days,omitempty" doc:"How long after its issue an invoice is due; 0 to pay in advance."`
}

func (s *server) createAccount(ctx context.Context, in *struct{ Body newAccount }) (wire.Account, error) {
	n := in.Body
	rate, err := parseOptional("tax_rate", n.TaxRate, decimal.number)
	if err != nil {
		return wire.Account{}, err
	}
	a, err := s.Store.CreateAccount(ctx, accounting.NewAccount{
		ID: n.ID, Name: n.Name, Email: n.Email, Currency: n.Currency, Language: n.Language,
		Address: n.Address, Country: n.Country, TaxID: n.TaxID, TaxRate: rate, TaxCategory: n.TaxCategory,
		PaymentDays: n.PaymentDays,
	})
	return wire.NewAccount(a), err
}

func (s *server) getAccount(ctx context.Context, in *byID[billing.AccountID]) (wire.Account, error) {
	a, err := s.Store.Account(ctx, in.ID)
	return wire.NewAccount(a), err
}

func (s *server) listAccounts(ctx context.Context, in *struct {
	Search  string `query:"search" doc:"Part of an id, name or address."`
	Overdue bool   `query:"overdue" doc:"Only those that are overdue."`
	wire.ListQuery
}) (wire.List[wire.Account], error) {
	page, err := s.Store.Accounts(ctx, accounting.AccountFilter{Search: in.Search, Overdue: in.Overdue}, in.Paging())
	return wire.NewList(page, wire.NewAccount), err
}

type accountEdit struct {
	Name         *string             `json:"name,omitempty"`
	Email        *billing.Email      `json:"email,omitempty"`
	Language     *billing.Language   `json:"language,omitempty"`
	Address      *string             `json:"address,omitempty" doc:"Postal, for its documents."`
	Country      *billing.Country    `json:"country,omitempty" doc:"ISO 3166-1 alpha-2."`
	TaxID        *string             `json:"tax_id,omitempty"`
	Discount     *decimal            `json:"discount,omitempty" doc:"Per cent."`
	TaxRate      *decimal            `json:"tax_rate,omitempty" doc:"Per cent. It replaces the tax rules for this account, even if it is 0."`
	TaxCategory  billing.TaxCategory `json:"tax_category,omitempty" enum:"standard,zero,exempt,reverse_charge,outside_scope" doc:"Any but standard makes its rate 0."`
	UseTaxRules  *bool               `json:"use_tax_rules,omitempty" doc:"True drops its own tax rate and category; false keeps those in force as its own."`
	PaymentDays  *int                `json:"payment_days,omitempty" doc:"How long after its issue an invoice is due; 0 to pay in advance."`
	CreditLimit  *decimal            `json:"credit_limit,omitempty" doc:"How far below zero the balance may go before the account is overdue."`
	Threshold    *decimal            `json:"threshold,omitempty" doc:"A balance under which to warn; 0 for none."`
	RaisedLimits []limitToRaise      `json:"raised_limits,omitempty" nullable:"true" doc:"Replaces the whole list; null leaves it."`
}

type limitToRaise struct {
	Product billing.ProductID `json:"product"`
	Plan    billing.PlanID    `json:"plan"`
	Name    string            `json:"name" doc:"An attribute, or max_resources."`
	Value   decimal           `json:"value" doc:"1 allows what the plan forbids."`
}

func (s *server) editAccount(ctx context.Context, in *struct {
	ID   billing.AccountID `path:"id"`
	Body accountEdit
}) (wire.Account, error) {
	e := in.Body
	discount, errDiscount := parseOptional("discount", e.Discount, decimal.number)
	tax, errTax := parseOptional("tax_rate", e.TaxRate, decimal.number)
	creditLimit, errLimit := parseOptional("credit_limit", e.CreditLimit, decimal.amount)
	threshold, errThreshold := parseOptional("threshold", e.Threshold, decimal.amount)
	raised, errRaised := e.raised()
	if err := cmp.Or(errDiscount, errTax, errLimit, errThreshold, errRaised, e.checkTax()); err != nil {
		return wire.Account{}, err
	}
	a, err := s.Store.EditAccount(ctx, in.ID, func(a *billing.Account) {
		a.Name = *cmp.Or(e.Name, &a.Name)
		a.Email = *cmp.Or(e.Email, &a.Email)
		a.Language = *cmp.Or(e.Language, &a.Language)
		a.Address = *cmp.Or(e.Address, &a.Address)
		a.TaxID = *cmp.Or(e.TaxID, &a.TaxID)
		a.Terms.Discount = *cmp.Or(discount, &a.Terms.Discount)
		a.Country = *cmp.Or(e.Country, &a.Country)
		e.setTax(a, tax)
		a.PaymentDays = *cmp.Or(e.PaymentDays, &a.PaymentDays)
		a.CreditLimit = *cmp.Or(creditLimit, &a.CreditLimit)
		a.Threshold = *cmp.Or(threshold, &a.Threshold)
		if e.RaisedLimits != nil {
			a.Raised = raised
		}
	})
	return wire.NewAccount(a), err
}

func (e accountEdit) checkTax() error {
	if e.UseTaxRules != nil && *e.UseTaxRules && (e.TaxRate != nil || e.TaxCategory != "") {
		return billing.Invalidf("use_tax_rules", "cannot be true together with a tax rate or category")
	}
	return nil
}

func (e accountEdit) setTax(a *billing.Account, rate *exact.Number) {
	a.SetTax(rate, e.TaxCategory)
	switch {
	case e.UseTaxRules == nil:
	case *e.UseTaxRules:
		a.TaxCategory = ""
	default:
		a.TaxCategory = cmp.Or(a.TaxCategory, e.TaxCategory, a.Terms.Category())
	}
}

// parseOptional parses a decimal field, or returns nil if the request left it out.
func parseOptional[T any](field string, d *decimal, read func(decimal, string) (T, error)) (*T, error) {
	if d == nil {
		return nil, nil
	}
	value, err := read(*d, field)
	return &value, err
}

func (e accountEdit) raised() (raised []billing.RaisedLimit, err error) {
	for i, r := range e.RaisedLimits {
		value, err := r.Value.number(fmt.Sprintf("raised_limits[%d].value", i))
		if err != nil {
			return nil, err
		}
		raised = append(raised, billing.RaisedLimit{Product: r.Product, Plan: r.Plan, Name: r.Name, Value: value})
	}
	return raised, nil
}

type portalLink struct {
	URL       string    `json:"url" format:"uri"`
	ExpiresAt time.Time `json:"expires_at" doc:"By the real clock, in a sandbox too."`
}

type newPortalLink struct {
	Role      billing.Role  `json:"role,omitempty" enum:"owner,viewer" doc:"What the link's user may do; by default owner."`
	Email     billing.Email `json:"email,omitempty" doc:"Who is acting. It is shown on pages and recorded in the audit log, and grants nothing."`
	Next      string        `json:"next,omitempty" doc:"The portal's path to open." example:"/invoices"`
	ReturnURL string        `json:"return_url,omitempty" doc:"An http or https URL: the way back to your app, also taken when the session ends."`
}

func (s *server) createPortalLink(ctx context.Context, in *struct {
	ID   billing.AccountID `path:"id"`
	Body *newPortalLink
}) (portalLink, error) {
	n := cmp.Or(in.Body, &newPortalLink{})
	token, expiresAt, err := s.Store.CreatePortalLink(ctx, auth.NewPortalLink{
		Account: in.ID, Role: n.Role, Email: n.Email, Next: n.Next, ReturnURL: n.ReturnURL,
	})
	return portalLink{URL: s.PublicURL.JoinPath("link", string(token)).String(), ExpiresAt: expiresAt}, err
}

type accountList struct {
	ID billing.AccountID `path:"id"`
	wire.ListQuery
}

func (s *server) listNotices(ctx context.Context, in *accountList) (wire.List[wire.Notice], error) {
	page, err := s.Store.Notices(ctx, in.ID, in.Paging())
	return wire.NewList(page, wire.NewNotice), err
}

func (s *server) listAudit(ctx context.Context, in *struct {
	Account billing.AccountID `query:"account"`
	Search  string            `query:"search" doc:"Part of an actor, action, subject or detail."`
	wire.ListQuery
}) (wire.List[wire.AuditEntry], error) {
	page, err := s.Store.Audit(ctx, system.AuditFilter{Account: in.Account, Search: in.Search}, in.Paging())
	return wire.NewList(page, wire.NewAuditEntry), err
}
