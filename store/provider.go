package store

import (
	"cmp"
	"context"

	"meterbook/billing"
	"meterbook/store/internal/access"
)

var (
	errUnverified   = billing.Invalidf("", "the provider has not verified your address")
	errOtherAddress = billing.Invalidf("", "you signed in to the provider with a different address")
	errNoSignIn     = billing.Invalidf("", "that identity has no sign-in here; accept an invitation, or sign in with your password and connect it under Security")
)

// AttemptProvider counts a request that makes this server call the provider.
func (s *Store) AttemptProvider(ctx context.Context, client string) error {
	ctx = forAnyone(ctx)
	return s.attempt(ctx, throttle{"provider " + client, providerByClient})
}

// Confirm refuses a wrong password.
func (s *Store) Confirm(ctx context.Context, c Confirmation) error {
	ctx = forAnyone(ctx)
	_, err := withPassword(ctx, s, c, func(_ *op, u billing.User) (billing.User, error) { return u, nil })
	return err
}

// asIdentity makes sure that the provider has not been replaced since it answered.
func (s *Store) asIdentity(ctx context.Context, id billing.Identity, work func(*op, billing.SignInOptions) (Session, error)) (Session, error) {
	return changeAccess(ctx, s, func(o *op) (Session, error) {
		options, err := signInSetting.Get(o.Tx)
		if err != nil || id.Subject == "" || options.Provider.Issuer != id.Issuer {
			return Session{}, cmp.Or(err, errNoSignIn)
		}
		o.actAs(id.Email)
		return work(o, options)
	})
}

// SignInAs lets in the user who is connected to an identity or, the first time,
// the one who has proved its address. A stranger gets a registration link instead, if that is open.
func (s *Store) SignInAs(ctx context.Context, id billing.Identity) (session Session, registration billing.Secret, err error) {
	session, err = s.asIdentity(ctx, id, func(o *op, options billing.SignInOptions) (Session, error) {
		u, found, err := access.FindConnected(o.Tx, id.Subject)
		switch {
		case err != nil:
			return Session{}, err
		case found:
			return o.letIn(u)
		case id.Email == "":
			return Session{}, errUnverified
		}
		switch u, found, err = o.holder(id.Email); {
		case err != nil || u.Connected || !found && !options.Registration: // The provider may have given a connected user's address to someone new.
			return Session{}, cmp.Or(err, errNoSignIn)
		case !found:
			registration, err = access.IssueLink(o.Tx, billing.Link{
				Purpose: billing.RegistrationLink, Email: id.Email, Proves: true, Subject: id.Subject, ExpiresAt: realTime().Add(linkTime),
			})
			return Session{}, err
		}
		if err := o.connect(u, id.Subject); err != nil {
			return Session{}, err
		}
		return o.letIn(u)
	})
	return session, registration, err
}

// AcceptInvitationAs spends an invitation on an identity that has its address.
func (s *Store) AcceptInvitationAs(ctx context.Context, id billing.Identity, invitation billing.Secret) (Session, error) {
	return s.asIdentity(ctx, id, func(o *op, _ billing.SignInOptions) (Session, error) {
		l, err := o.link(billing.InvitationLink, invitation)
		if err := cmp.Or(err, checkSameAddress(id, l.Email)); err != nil {
			return Session{}, err
		}
		return o.join(l, way{proves: true, subject: id.Subject})
	})
}

// Connect lets a user sign in as an identity that has their address. It ends their sign-ins, and returns a new one.
func (s *Store) Connect(ctx context.Context, id billing.Identity, user billing.UserID) (Session, error) {
	return s.asIdentity(ctx, id, func(o *op, _ billing.SignInOptions) (Session, error) {
		u, _, err := access.GetUser(o.Tx, user)
		if err := cmp.Or(err, checkSameAddress(id, u.Email)); err != nil {
			return Session{}, err
		}
		return o.equipAndStart(u, way{proves: true, subject: id.Subject})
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
