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
	"meterbook/store/internal/access"
	"meterbook/store/internal/settings"
	"meterbook/store/internal/txn"
)

const signInSetting settings.SecretKey[billing.SignInOptions] = "sign_in"

// SignInOptions returns the ways in that are turned on. A customer does not get the provider's secret.
func (s *Service) SignInOptions(ctx context.Context) (billing.SignInOptions, error) {
	return txn.Read(txn.ForAnyone(ctx), s.db, func(o *txn.Op) (billing.SignInOptions, error) {
		options, err := signInSetting.Get(o.Tx)
		if o.Actor.IsCustomer() {
			options.Provider.ClientSecret = ""
		}
		return options, err
	})
}

func (s *Service) changeSignInOptions(ctx context.Context, change func(*txn.Op, *billing.SignInOptions) error) error {
	_, err := txn.WriteWithAccessLock(ctx, s.db, func(o *txn.Op) (billing.SignInOptions, error) {
		options, err := signInSetting.Get(o.Tx)
		if err != nil {
			return options, err
		}
		if err := change(o, &options); err != nil {
			return options, err
		}
		return options, signInSetting.Put(o.Tx, options)
	})
	return err
}

// SetRegistration says whether anyone who proves an address may open an account.
func (s *Service) SetRegistration(ctx context.Context, open bool) error {
	return s.changeSignInOptions(ctx, func(o *txn.Op, options *billing.SignInOptions) error {
		if options.Registration = open; open {
			return o.Audit("sign_in.open_registration", "", "", "")
		}
		return o.Audit("sign_in.close_registration", "", "", "")
	})
}

// SetProvider sets the OpenID Connect provider, or removes it for a blank one. An
// empty secret keeps the old one, unless that would send it to another issuer.
func (s *Service) SetProvider(ctx context.Context, p billing.Provider) error {
	return s.changeSignInOptions(ctx, func(o *txn.Op, options *billing.SignInOptions) error {
		old, next := options.Provider, p
		if next.Issuer == old.Issuer {
			next.ClientSecret = cmp.Or(next.ClientSecret, old.ClientSecret)
		} else if err := access.UnlinkAllSubjects(o.Tx); err != nil {
			return err
		}
		if options.Provider = next; p == (billing.Provider{}) {
			return o.Audit("sign_in.remove_provider", "", old.Issuer, "")
		}
		if err := cmp.Or(billing.CheckName("name", next.Name), billing.CheckName("issuer", next.Issuer),
			billing.CheckName("client_id", next.ClientID), billing.CheckName("client_secret", next.ClientSecret)); err != nil {
			return err
		}
		return o.Audit("sign_in.set_provider", "", next.Issuer, "client %s, trust_email %t", next.ClientID, next.TrustEmail)
	})
}

// Register spends a registration link on a new account, and signs its owner in.
func (s *Service) Register(ctx context.Context, a LinkSubmission, name string, currency money.Currency, language billing.Language) (Session, error) {
	ctx = txn.ForAnyone(ctx)
	if err := billing.CheckName("name", name); err != nil {
		return Session{}, err
	}
	return s.spendLink(ctx, billing.RegistrationLink, a, func(o *txn.Op, l billing.Link, w way) (Session, error) {
		if options, err := signInSetting.Get(o.Tx); err != nil || !options.Registration {
			return Session{}, cmp.Or(err, error(errDeadLink))
		}
		if !slices.Contains(o.Catalog.Currencies(), currency) {
			return Session{}, billing.Invalidf("currency", "is not used by any product on sale")
		}
		// Made up here, so that nobody can take an id which the operator's own system will want.
		id := billing.AccountID("c-" + strings.ToLower(rand.Text()[:12]))
		if _, err := accounting.CreateAccount(o, accounting.NewAccount{ID: id, Name: name, Email: l.Email, Currency: currency, Language: language}); err != nil {
			return Session{}, err
		}
		l.Account, l.Role = id, billing.Owner
		return join(o, l, w)
	})
}
