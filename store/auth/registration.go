package auth

import (
	"cmp"
	"context"
	"crypto/rand"
	"slices"
	"strings"

	"meterbook/billing"
	"meterbook/billing/money"
	"meterbook/store/accounting"
	"meterbook/store/internal/settings"
	"meterbook/store/internal/txn"
)

// Register redeems a registration link for a new account, and signs its owner in.
func (s *Service) Register(
	ctx context.Context, form LinkSubmission, name string, currency money.Currency, language billing.Language,
) (Session, error) {
	return s.RegisterWith(ctx, form, Registration{Name: name, Currency: currency, Language: language})
}

// Registration is what a customer says about themselves when they register.
type Registration struct {
	Name     string
	Currency money.Currency
	Language billing.Language
	Address  string
	Country  billing.Country // Required if there are tax rules.
	TaxID    string
}

// RegisterWith is Register with the details that decide the account's tax.
func (s *Service) RegisterWith(ctx context.Context, form LinkSubmission, r Registration) (Session, error) {
	ctx = txn.ForAnyone(ctx)
	if err := billing.CheckName("name", r.Name); err != nil {
		return Session{}, err
	}
	register := func(o *txn.Op, l billing.Link, change credentialChange) (Session, error) {
		id, err := registerAccount(o, l.Email, r)
		if err != nil {
			return Session{}, err
		}
		l.Account, l.Role = id, billing.Owner
		return joinTeam(o, l, change)
	}
	return s.redeemLink(ctx, billing.RegistrationLink, form, register)
}

// registerAccount creates an account that a customer has asked for, if registration is open.
func registerAccount(o *txn.Op, email billing.Email, r Registration) (billing.AccountID, error) {
	if options, err := signInSetting.Get(o.Tx); err != nil || !options.Registration {
		return "", cmp.Or(err, error(errLinkExpired))
	}
	if !slices.Contains(o.Catalog.Currencies(), r.Currency) {
		return "", billing.Invalidf("currency", "is not used by any product on sale")
	}
	rules, err := settings.TaxRules.Get(o.Tx)
	if err := cmp.Or(err, rules.CheckCountry(r.Country)); err != nil {
		return "", err
	}
	// Generated here, so that nobody can take an id which the operator's own system will want.
	id := billing.AccountID("c-" + strings.ToLower(rand.Text()[:12]))
	_, err = accounting.CreateAccount(o, accounting.NewAccount{
		ID: id, Name: r.Name, Email: email, Currency: r.Currency, Language: r.Language,
		Address: r.Address, Country: r.Country, TaxID: r.TaxID,
	})
	return id, err
}
