package auth

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"meterbook/billing"
	"meterbook/store/internal/access"
	"meterbook/store/internal/txn"
)

// Hashing is slow, so it happens between transactions: one reads the
// credentials, and the next makes sure that they have not changed.

func (s *Service) loadCredentials(ctx context.Context, email billing.Email) (access.Credentials, error) {
	return txn.Read(ctx, s.db, func(o *txn.Op) (access.Credentials, error) { return access.FindCredentials(o.Tx, email) })
}

func (s *Service) checkPassword(
	ctx context.Context, email billing.Email, password, client string,
) (access.Credential, error) {
	if err := s.db.Throttle(ctx, passwordLimits(email, client)...); err != nil {
		return access.Credential{}, err
	}
	credentials, err := s.loadCredentials(ctx, email)
	match, found := credentials.Match(password)
	if err != nil || !found {
		return match, cmp.Or(err, error(errWrongPassword))
	}
	return match, nil
}

// recheckPassword returns the current state of a user whose password has been checked, unless it has changed since.
func recheckPassword(o *txn.Op, checked access.Credential, client string) (billing.User, error) {
	credentials, err := access.FindCredentials(o.Tx, checked.Email)
	i := slices.IndexFunc(credentials, func(c access.Credential) bool {
		return c.ID == checked.ID && c.Hash == checked.Hash
	})
	if i < 0 {
		return billing.User{}, cmp.Or(err, error(errWrongPassword))
	}
	return credentials[i].User, o.UncountAttempt(passwordLimits(checked.Email, client)...)
}

// Confirmation is a signed-in user's password, typed again before a change to how they sign in.
type Confirmation struct {
	User     billing.User
	Password string
	Client   string // Where it comes from, for throttling.
}

// withPassword runs work for a signed-in user who has confirmed their password.
func withPassword[T any](
	ctx context.Context, s *Service, c Confirmation, work func(*txn.Op, billing.User) (T, error),
) (T, error) {
	if c.User.PortalLink != "" {
		return *new(T), errPortalLinkOnly
	}
	checked, err := s.checkPassword(ctx, c.User.Email, c.Password, c.Client)
	if errors.Is(err, errWrongPassword) || err == nil && checked.ID != c.User.SignIn() {
		err = billing.Invalidf("current", "is incorrect")
	}
	if err != nil {
		return *new(T), err
	}
	return txn.WriteWithAccessLock(ctx, s.db, func(o *txn.Op) (T, error) {
		if _, err := recheckPassword(o, checked, c.Client); err != nil {
			return *new(T), err
		}
		u, _, err := access.GetUser(o.Tx, c.User.ID)
		if err != nil || u.SignIn() != checked.ID {
			return *new(T), cmp.Or(err, error(errSignedOut))
		}
		return work(o, u)
	})
}

// hashNewPassword counts as a guess at the address's other passwords, since one that is the same is refused.
func (s *Service) hashNewPassword(
	ctx context.Context, email billing.Email, password, client string,
) (access.PasswordHash, error) {
	if err := access.CheckPassword(password); err != nil {
		return "", err
	}
	if err := s.db.Throttle(ctx, passwordLimits(email, client)...); err != nil {
		return "", err
	}
	credentials, err := s.loadCredentials(ctx, email)
	return credentials.Hash(password), err
}

// ChangePassword sets a new password, ends all the user's sessions, and returns a new one. It needs the current
// password: a first one is set with an invitation or a reset link.
func (s *Service) ChangePassword(ctx context.Context, c Confirmation, password string) (Session, error) {
	if c.User.PortalLink != "" {
		return Session{}, errPortalLinkOnly // Before the hash, which would use up the real user's tries.
	}
	ctx = txn.ForAnyone(ctx)
	hash, err := s.hashNewPassword(ctx, c.User.Email, password, c.Client)
	if err != nil {
		return Session{}, err
	}
	return withPassword(ctx, s, c, func(o *txn.Op, u billing.User) (Session, error) {
		return setCredentialsAndSignIn(o, u, credentialChange{hash: hash})
	})
}
