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
	errNoSignIn     = billing.Invalidf("", "no user is linked to that identity; accept an invitation, or sign in with your password and connect it under Security")
)

// ThrottleProviderRequest counts a request that makes this server call the provider.
func (s *Service) ThrottleProviderRequest(ctx context.Context, client string) error {
	ctx = txn.ForAnyone(ctx)
	return s.db.Throttle(ctx, txn.RateLimit{Name: "provider " + client, Max: providerByClient})
}

// ConfirmPassword refuses a wrong password.
func (s *Service) ConfirmPassword(ctx context.Context, c Confirmation) error {
	ctx = txn.ForAnyone(ctx)
	_, err := withPassword(ctx, s, c, func(_ *txn.Op, u billing.User) (billing.User, error) { return u, nil })
	return err
}

// asIdentity makes sure that the provider has not been replaced since it answered.
func (s *Service) asIdentity(ctx context.Context, id billing.Identity, work func(*txn.Op, billing.SignInOptions) (Session, error)) (Session, error) {
	return txn.WriteWithAccessLock(ctx, s.db, func(o *txn.Op) (Session, error) {
		options, err := signInSetting.Get(o.Tx)
		if err != nil || id.Subject == "" || options.Provider.Issuer != id.Issuer {
			return Session{}, cmp.Or(err, errNoSignIn)
		}
		actAs(o, id.Email)
		return work(o, options)
	})
}

// SignInAs lets in the user who is connected to an identity or, the first time,
// the one who has proved its address. A stranger gets a registration link instead, if that is open.
func (s *Service) SignInAs(ctx context.Context, id billing.Identity) (session Session, registration billing.Secret, err error) {
	session, err = s.asIdentity(ctx, id, func(o *txn.Op, options billing.SignInOptions) (Session, error) {
		u, found, err := access.FindBySubject(o.Tx, id.Subject)
		switch {
		case err != nil:
			return Session{}, err
		case found:
			return letIn(o, u)
		case id.Email == "":
			return Session{}, errUnverified
		}
		switch u, found, err = holder(o, id.Email); {
		case err != nil || u.Connected || !found && !options.Registration: // The provider may have given a connected user's address to someone new.
			return Session{}, cmp.Or(err, errNoSignIn)
		case !found:
			registration, err = access.IssueLink(o.Tx, billing.Link{
				Purpose: billing.RegistrationLink, Email: id.Email, Proves: true, Subject: id.Subject, ExpiresAt: txn.RealTime().Add(linkTime),
			})
			return Session{}, err
		}
		if err := connect(o, u, id.Subject); err != nil {
			return Session{}, err
		}
		return letIn(o, u)
	})
	return session, registration, err
}

// AcceptInvitationAs spends an invitation on an identity that has its address.
func (s *Service) AcceptInvitationAs(ctx context.Context, id billing.Identity, invitation billing.Secret) (Session, error) {
	return s.asIdentity(ctx, id, func(o *txn.Op, _ billing.SignInOptions) (Session, error) {
		l, err := link(o, billing.InvitationLink, invitation)
		if err := cmp.Or(err, checkSameAddress(id, l.Email)); err != nil {
			return Session{}, err
		}
		return join(o, l, way{proves: true, subject: id.Subject})
	})
}

// ConnectIdentity lets a user sign in as an identity that has their address. It ends their sign-ins, and returns a new one.
func (s *Service) ConnectIdentity(ctx context.Context, id billing.Identity, user billing.UserID) (Session, error) {
	return s.asIdentity(ctx, id, func(o *txn.Op, _ billing.SignInOptions) (Session, error) {
		u, _, err := access.GetUser(o.Tx, user)
		if err := cmp.Or(err, checkSameAddress(id, u.Email)); err != nil {
			return Session{}, err
		}
		return equipAndStart(o, u, way{proves: true, subject: id.Subject})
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
