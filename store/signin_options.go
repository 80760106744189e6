package store

import (
	"cmp"
	"context"
	"crypto/rand"
	"slices"
	"strings"

	"meterbook/billing"
	"meterbook/billing/money"
	"meterbook/store/internal/access"
	"meterbook/store/internal/settings"
)

const signInSetting settings.SecretKey[billing.SignInOptions] = "sign_in"

// SignInOptions returns the ways in that are turned on. A customer does not get the provider's secret.
func (s *Store) SignInOptions(ctx context.Context) (billing.SignInOptions, error) {
	return read(forAnyone(ctx), s, func(o *op) (billing.SignInOptions, error) {
		options, err := signInSetting.Get(o.Tx)
		if o.actor.isCustomer() {
			options.Provider.ClientSecret = ""
		}
		return options, err
	})
}

func (s *Store) changeSignInOptions(ctx context.Context, change func(*op, *billing.SignInOptions) error) error {
	_, err := changeAccess(ctx, s, func(o *op) (billing.SignInOptions, error) {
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
func (s *Store) SetRegistration(ctx context.Context, open bool) error {
	return s.changeSignInOptions(ctx, func(o *op, options *billing.SignInOptions) error {
		if options.Registration = open; open {
			return o.audit("sign_in.open_registration", "", "", "")
		}
		return o.audit("sign_in.close_registration", "", "", "")
	})
}

// SetProvider sets the OpenID Connect provider, or removes it for a blank one. An
// empty secret keeps the old one, unless that would send it to another issuer.
func (s *Store) SetProvider(ctx context.Context, p billing.Provider) error {
	return s.changeSignInOptions(ctx, func(o *op, options *billing.SignInOptions) error {
		old, next := options.Provider, p
		if next.Issuer == old.Issuer {
			next.ClientSecret = cmp.Or(next.ClientSecret, old.ClientSecret)
		} else if err := access.DisconnectAll(o.Tx); err != nil {
			return err
		}
		if options.Provider = next; p == (billing.Provider{}) {
			return o.audit("sign_in.remove_provider", "", old.Issuer, "")
		}
		if err := cmp.Or(billing.CheckName("name", next.Name), billing.CheckName("issuer", next.Issuer),
			billing.CheckName("client_id", next.ClientID), billing.CheckName("client_secret", next.ClientSecret)); err != nil {
			return err
		}
		return o.audit("sign_in.set_provider", "", next.Issuer, "client %s, trust_email %t", next.ClientID, next.TrustEmail)
	})
}

// Register spends a registration link on a new account, and signs its owner in.
func (s *Store) Register(ctx context.Context, a Answer, name string, currency money.Currency, language billing.Language) (Session, error) {
	ctx = forAnyone(ctx)
	if err := billing.CheckName("name", name); err != nil {
		return Session{}, err
	}
	return s.spendLink(ctx, billing.RegistrationLink, a, func(o *op, l billing.Link, w way) (Session, error) {
		if options, err := signInSetting.Get(o.Tx); err != nil || !options.Registration {
			return Session{}, cmp.Or(err, error(errDeadLink))
		}
		if !slices.Contains(o.catalog.Currencies(), currency) {
			return Session{}, billing.Invalidf("currency", "is not one that anything is sold in")
		}
		// Made up here, so that nobody can take an id which the operator's own system will want.
		id := billing.AccountID("c-" + strings.ToLower(rand.Text()[:12]))
		if _, err := o.createAccount(NewAccount{ID: id, Name: name, Email: l.Email, Currency: currency, Language: language}); err != nil {
			return Session{}, err
		}
		l.Account, l.Role = id, billing.Owner
		return o.join(l, w)
	})
}
