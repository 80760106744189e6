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
	"meterbook/store/internal/txn"
)

// Register redeems a registration link for a new account, and signs its owner in.
func (s *Service) Register(
	ctx context.Context, form LinkSubmission, name string, currency money.Currency, language billing.Language,
) (Session, error) {
	ctx = txn.ForAnyone(ctx)
	if err := billing.CheckName("name", name); err != nil {
		return Session{}, err
	}
	register := func(o *txn.Op, l billing.Link, change credentialChange) (Session, error) {
		if options, err := signInSetting.Get(o.Tx); err != nil || !options.Registration {
			return Session{}, cmp.Or(err, error(errLinkExpired))
		}
		if !slices.Contains(o.Catalog.Currencies(), currency) {
			return Session{}, billing.Invalidf("currency", "is not used by any product on sale")
		}
		// Generated here, so that nobody can take an id which the operator's own system will want.
		id := billing.AccountID("c-" + strings.ToLower(rand.Text()[:12]))
		if _, err := accounting.CreateAccount(o, accounting.NewAccount{
			ID: id, Name: name, Email: l.Email, Currency: currency, Language: language,
		}); err != nil {
			return Session{}, err
		}
		l.Account, l.Role = id, billing.Owner
		return joinTeam(o, l, change)
	}
	return s.redeemLink(ctx, billing.RegistrationLink, form, register)
}
