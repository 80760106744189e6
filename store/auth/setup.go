package auth

import (
	"cmp"
	"context"
	"time"

	"meterbook/billing"
	"meterbook/store/db"
	"meterbook/store/internal/access"
	"meterbook/store/internal/txn"
)

const setupLinkLifetime = 24 * time.Hour

// SetupLink returns a token that creates the first admin. It is empty if there is an admin already.
func (s *Service) SetupLink(ctx context.Context) (billing.Secret, error) {
	return txn.Write(ctx, s.db, func(o *txn.Op) (billing.Secret, error) {
		if staff, err := access.Users(o.Tx, ""); err != nil || len(staff) > 0 {
			return "", err
		}
		return access.IssueToken(o.Tx, access.Setup, 0, txn.RealTime().Add(setupLinkLifetime))
	})
}

// CheckSetupLink fails if a setup token has expired, or an admin exists.
func (s *Service) CheckSetupLink(ctx context.Context, token billing.Secret) error {
	ctx = txn.ForAnyone(ctx)
	return s.db.Transact(ctx, db.Read, func(o *txn.Op) error { return checkSetupLink(o, token) })
}

// checkSetupLink refuses every token once there is an admin, since each start prints a new one.
func checkSetupLink(o *txn.Op, token billing.Secret) error {
	_, found, err := access.FindTokenUser(o.Tx, access.Setup, token, txn.RealTime())
	if err != nil {
		return err
	}
	if staff, err := access.Users(o.Tx, ""); err != nil || !found || len(staff) > 0 {
		return cmp.Or(err, error(errLinkExpired))
	}
	return nil
}

// SetUp redeems a setup link for the first admin, and signs them in.
func (s *Service) SetUp(ctx context.Context, token billing.Secret, email billing.Email, password string) (Session, error) {
	ctx = txn.ForAnyone(ctx)
	if err := s.CheckSetupLink(ctx, token); err != nil {
		return Session{}, err
	}
	u, hash, err := s.prepareUser(ctx, billing.User{Email: email, Role: billing.Owner}, password)
	if err != nil {
		return Session{}, err
	}
	return txn.WriteWithAccessLock(ctx, s.db, func(o *txn.Op) (Session, error) {
		if err := checkSetupLink(o, token); err != nil {
			return Session{}, err
		}
		actAs(o, u.Email)
		u, err := addUserWithPassword(o, u, hash)
		if err != nil {
			return Session{}, err
		}
		return startSession(o, u)
	})
}
