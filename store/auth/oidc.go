package auth

import (
	"cmp"
	"context"

	"meterbook/billing"
	"meterbook/store/internal/access"
	"meterbook/store/internal/txn"
)

var (
	errUnverified   = billing.Invalidf("", "the identity provider has not verified your e-mail address")
	errOtherAddress = billing.Invalidf("", "you signed in to the identity provider with a different e-mail address")
	errNoSignIn     = billing.Invalidf("",
		"no user is linked to that identity; accept an invitation, or sign in with your password and connect it under Security")
)

// ThrottleProviderRequest counts a request that makes this server call the OpenID Connect provider, and refuses a
// client that has made too many.
func (s *Service) ThrottleProviderRequest(ctx context.Context, client string) error {
	ctx = txn.ForAnyone(ctx)
	return s.db.Throttle(ctx, txn.RateLimit{Name: "provider " + client, Max: providerRequestsByClient})
}

// ConfirmPassword fails unless a signed-in user has typed their password correctly.
func (s *Service) ConfirmPassword(ctx context.Context, c Confirmation) error {
	ctx = txn.ForAnyone(ctx)
	_, err := withPassword(ctx, s, c, func(_ *txn.Op, u billing.User) (billing.User, error) { return u, nil })
	return err
}

// withIdentity runs work for an identity, unless its provider has been replaced since it answered.
func (s *Service) withIdentity(
	ctx context.Context, id billing.Identity, work func(*txn.Op, billing.SignInOptions) (Session, error),
) (Session, error) {
	return txn.WriteWithAccessLock(ctx, s.db, func(o *txn.Op) (Session, error) {
		options, err := signInSetting.Get(o.Tx)
		if err != nil || id.Subject == "" || options.Provider.Issuer != id.Issuer {
			return Session{}, cmp.Or(err, errNoSignIn)
		}
		actAs(o, id.Email)
		return work(o, options)
	})
}

// SignInAs signs in the user who is connected to an OpenID Connect identity or, the first time, the one who has
// verified its address. An unknown identity gets a registration link instead, if registration is open.
func (s *Service) SignInAs(
	ctx context.Context, id billing.Identity,
) (session Session, registration billing.Secret, err error) {
	session, err = s.withIdentity(ctx, id, func(o *txn.Op, options billing.SignInOptions) (Session, error) {
		u, found, err := access.FindBySubject(o.Tx, id.Subject)
		switch {
		case err != nil:
			return Session{}, err
		case found:
			return completeFirstStep(o, u)
		case id.Email == "":
			return Session{}, errUnverified
		}
		u, found, err = verifiedUser(o, id.Email)
		switch {
		// The provider may have given a connected user's address to someone new.
		case err != nil || u.Connected || !found && !options.Registration:
			return Session{}, cmp.Or(err, errNoSignIn)
		case !found:
			registration, err = access.IssueLink(o.Tx, billing.Link{
				Purpose: billing.RegistrationLink, Email: id.Email, Proves: true, Subject: id.Subject,
				ExpiresAt: txn.RealTime().Add(linkLifetime),
			})
			return Session{}, err
		}
		if err := linkSubject(o, u, id.Subject); err != nil {
			return Session{}, err
		}
		return completeFirstStep(o, u)
	})
	return session, registration, err
}

// AcceptInvitationAs redeems an invitation with an OpenID Connect identity that has the invited address.
func (s *Service) AcceptInvitationAs(ctx context.Context, id billing.Identity, invitation billing.Secret) (Session, error) {
	return s.withIdentity(ctx, id, func(o *txn.Op, _ billing.SignInOptions) (Session, error) {
		l, err := findLink(o, billing.InvitationLink, invitation)
		if err := cmp.Or(err, checkSameAddress(id, l.Email)); err != nil {
			return Session{}, err
		}
		return acceptInvitation(o, l, credentialChange{verifiesEmail: true, subject: id.Subject})
	})
}

// ConnectIdentity lets a user sign in with an OpenID Connect identity that has their address. It ends
// their sessions, and returns a new one.
func (s *Service) ConnectIdentity(ctx context.Context, id billing.Identity, user billing.UserID) (Session, error) {
	return s.withIdentity(ctx, id, func(o *txn.Op, _ billing.SignInOptions) (Session, error) {
		u, _, err := access.GetUser(o.Tx, user)
		if err := cmp.Or(err, checkSameAddress(id, u.Email)); err != nil {
			return Session{}, err
		}
		return setCredentialsAndSignIn(o, u, credentialChange{verifiesEmail: true, subject: id.Subject})
	})
}

func checkSameAddress(id billing.Identity, email billing.Email) error {
	switch id.Email {
	case "":
		return errUnverified
	case email:
		return nil
	}
	return errOtherAddress
}
