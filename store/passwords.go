package store

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"meterbook/billing"
	"meterbook/store/internal/access"
)

// Hashing is slow, so it happens between transactions: one reads the
// credentials, and the next makes sure that they have not changed.

func (s *Store) credentials(ctx context.Context, email billing.Email) (access.Credentials, error) {
	return read(ctx, s, func(o *op) (access.Credentials, error) { return access.FindCredentials(o.Tx, email) })
}

func (s *Store) checkPassword(ctx context.Context, email billing.Email, password, client string) (access.Credential, error) {
	if err := s.attempt(ctx, passwordLimits(email, client)...); err != nil {
		return access.Credential{}, err
	}
	credentials, err := s.credentials(ctx, email)
	match, found := credentials.Match(password)
	if err != nil || !found {
		return match, cmp.Or(err, error(errWrongPassword))
	}
	return match, nil
}

// stillHolds returns the user whose password has been checked, as they are now.
func (o *op) stillHolds(checked access.Credential, client string) (billing.User, error) {
	credentials, err := access.FindCredentials(o.Tx, checked.Email)
	i := slices.IndexFunc(credentials, func(c access.Credential) bool { return c.ID == checked.ID && c.Hash == checked.Hash })
	if i < 0 {
		return billing.User{}, cmp.Or(err, error(errWrongPassword))
	}
	return credentials[i].User, o.forgive(passwordLimits(checked.Email, client)...)
}

// Confirmation is a signed-in user's password, typed again before a change to how they sign in.
type Confirmation struct {
	User     billing.User
	Password string
	Client   string // Where it comes from, for throttling.
}

func withPassword[T any](ctx context.Context, s *Store, c Confirmation, work func(*op, billing.User) (T, error)) (T, error) {
	if c.User.PortalLink != "" {
		return *new(T), errPortalLinkOnly
	}
	checked, err := s.checkPassword(ctx, c.User.Email, c.Password, c.Client)
	if errors.Is(err, errWrongPassword) || err == nil && checked.ID != c.User.ID {
		err = billing.Invalidf("current", "is wrong")
	}
	if err != nil {
		return *new(T), err
	}
	return changeAccess(ctx, s, func(o *op) (T, error) {
		u, err := o.stillHolds(checked, c.Client)
		if err != nil {
			return *new(T), err
		}
		return work(o, u)
	})
}

// hashNewPassword counts as a guess at the address's other passwords, since one that is the same is refused.
func (s *Store) hashNewPassword(ctx context.Context, email billing.Email, password, client string) (access.PasswordHash, error) {
	if err := access.CheckPassword(password); err != nil {
		return "", err
	}
	if err := s.attempt(ctx, passwordLimits(email, client)...); err != nil {
		return "", err
	}
	credentials, err := s.credentials(ctx, email)
	return credentials.Hash(password), err
}

// ChangePassword ends all the user's sign-ins, and returns a new one. It needs
// the current password: a first one is set with an invitation or a reset link.
func (s *Store) ChangePassword(ctx context.Context, c Confirmation, password string) (Session, error) {
	if c.User.PortalLink != "" {
		return Session{}, errPortalLinkOnly // Before the hash, which would use up the real user's tries.
	}
	ctx = forAnyone(ctx)
	hash, err := s.hashNewPassword(ctx, c.User.Email, password, c.Client)
	if err != nil {
		return Session{}, err
	}
	return withPassword(ctx, s, c, func(o *op, u billing.User) (Session, error) { return o.equipAndStart(u, way{hash: hash}) })
}
