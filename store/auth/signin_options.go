package auth

import (
	"cmp"
	"context"

	"meterbook/billing"
	"meterbook/store/internal/access"
	"meterbook/store/internal/settings"
	"meterbook/store/internal/txn"
)

const signInSetting settings.SecretKey[billing.SignInOptions] = "sign_in"

// SignInOptions returns the sign-in methods that are enabled. A customer does not get the provider's secret.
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

// SetRegistration sets whether anyone who verifies an e-mail address may open an account.
func (s *Service) SetRegistration(ctx context.Context, open bool) error {
	return s.changeSignInOptions(ctx, func(o *txn.Op, options *billing.SignInOptions) error {
		options.Registration = open
		if open {
			return o.Audit("sign_in.open_registration", "", "", "")
		}
		return o.Audit("sign_in.close_registration", "", "", "")
	})
}

// SetSignUpURL sets the address of the operator's own sign-up page, or removes it for an empty one.
func (s *Service) SetSignUpURL(ctx context.Context, address string) error {
	if err := billing.CheckText("sign_up_url", address); err != nil {
		return err
	}
	if address != "" && !billing.IsWebAddress(address) {
		return billing.Invalidf("sign_up_url", "must be a web address like https://example.com/signup")
	}
	return s.changeSignInOptions(ctx, func(o *txn.Op, options *billing.SignInOptions) error {
		options.SignUpURL = address
		return o.Audit("sign_in.set_sign_up_url", "", "", "%s", address)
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
		options.Provider = next
		if p == (billing.Provider{}) {
			return o.Audit("sign_in.remove_provider", "", old.Issuer, "")
		}
		if err := cmp.Or(billing.CheckName("name", next.Name), billing.CheckName("issuer", next.Issuer),
			billing.CheckName("client_id", next.ClientID),
			billing.CheckName("client_secret", next.ClientSecret)); err != nil {
			return err
		}
		return o.Audit("sign_in.set_provider", "", next.Issuer, "client %s, trust_email %t", next.ClientID, next.TrustEmail)
	})
}
