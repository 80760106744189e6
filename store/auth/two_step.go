package auth

import (
	"cmp"
	"context"
	"regexp"

	"meterbook/billing"
	"meterbook/billing/notice"
	"meterbook/store/internal/access"
	"meterbook/store/internal/txn"
)

var (
	errWrongCode = billing.Invalidf("code", "is incorrect or has already been used")
	// An authenticator's secret is 160 bits in base 32.
	authenticatorSecret = regexp.MustCompile(`^[A-Z2-7]{32}$`)
)

// FinishSignIn completes a two-step sign-in. It takes the token of a session that needs a code, and a code from the
// authenticator or a recovery code.
func (s *Service) FinishSignIn(ctx context.Context, token billing.Secret, code string) (Session, error) {
	ctx = txn.ForAnyone(ctx)
	u, err := txn.Read(ctx, s.db, func(o *txn.Op) (billing.User, error) {
		u, _, err := access.FindTokenUser(o.Tx, access.SecondStep, token, txn.RealTime())
		return u, err
	})
	if err != nil || u.ID == 0 {
		return Session{}, cmp.Or(err, error(errLinkExpired))
	}
	if err := s.db.Throttle(ctx, codeLimit(u)); err != nil {
		return Session{}, err
	}
	return txn.WriteWithAccessLock(ctx, s.db, func(o *txn.Op) (Session, error) {
		u, found, err := access.ConsumeToken(o.Tx, access.SecondStep, token, txn.RealTime())
		if err != nil || !found {
			return Session{}, cmp.Or(err, error(errLinkExpired))
		}
		if err := consumeCode(o, u, code); err != nil {
			return Session{}, err
		}
		return startSession(o, u)
	})
}

func consumeCode(o *txn.Op, u billing.User, code string) error {
	if right, err := access.ConsumeCode(o.Tx, u.SignIn(), code, txn.RealTime()); err != nil || !right {
		return cmp.Or(err, errWrongCode)
	}
	return o.UncountAttempt(codeLimit(u))
}

// StartTwoStep turns two-step sign-in on. It takes an authenticator's secret, and a code that shows that it works. It
// ends the user's sessions, and returns a new one with their recovery codes.
func (s *Service) StartTwoStep(
	ctx context.Context, c Confirmation, secret billing.Secret, code string,
) (session Session, codes []billing.Secret, err error) {
	ctx = txn.ForAnyone(ctx)
	if !authenticatorSecret.MatchString(string(secret)) {
		return session, nil, errWrongCode
	}
	session, err = withPassword(ctx, s, c, func(o *txn.Op, u billing.User) (Session, error) {
		if u.TwoStep {
			return Session{}, billing.Invalidf("", "two-step sign-in is already on")
		}
		if err := access.SetTOTPSecret(o.Tx, u.SignIn(), secret); err != nil {
			return Session{}, err
		}
		right, err := access.ConsumeCode(o.Tx, u.SignIn(), code, txn.RealTime())
		if err != nil || !right {
			return Session{}, cmp.Or(err, errWrongCode)
		}
		if codes, err = access.NewRecoveryCodes(o.Tx, u.SignIn()); err != nil {
			return Session{}, err
		}
		if err := auditAndNotifyUser(o, u, "user.start_two_step", notice.TwoStepEnabled, ""); err != nil {
			return Session{}, err
		}
		u.TwoStep = true
		return setCredentialsAndSignIn(o, u, credentialChange{})
	})
	return session, codes, err
}

// withPasswordAndCode is withPassword that also needs a code, so that a stolen session and a password
// are not enough to remove the second step.
func withPasswordAndCode[T any](
	ctx context.Context, s *Service, c Confirmation, code string, work func(*txn.Op, billing.User) (T, error),
) (T, error) {
	if c.User.PortalLink != "" {
		return *new(T), errPortalLinkOnly // Before the try, which counts against the real user.
	}
	if err := s.db.Throttle(ctx, codeLimit(c.User)); err != nil {
		return *new(T), err
	}
	return withPassword(ctx, s, c, func(o *txn.Op, u billing.User) (T, error) {
		if err := consumeCode(o, u, code); err != nil {
			return *new(T), err
		}
		return work(o, u)
	})
}

// StopTwoStep turns two-step sign-in off, and deletes the user's authenticator secret and recovery codes.
func (s *Service) StopTwoStep(ctx context.Context, c Confirmation, code string) error {
	ctx = txn.ForAnyone(ctx)
	_, err := withPasswordAndCode(ctx, s, c, code, func(o *txn.Op, u billing.User) (billing.User, error) {
		return u, removeTwoStep(o, u)
	})
	return err
}

func removeTwoStep(o *txn.Op, u billing.User) error {
	if err := access.SetTOTPSecret(o.Tx, u.SignIn(), ""); err != nil {
		return err
	}
	return auditAndNotifyUser(o, u, "user.stop_two_step", notice.TwoStepDisabled, "")
}

// ResetTwoStep turns two-step sign-in off for a customer's user who has lost their authenticator and recovery codes. It
// ends their sessions, and leaves their password as it is.
func (s *Service) ResetTwoStep(ctx context.Context, account billing.AccountID, id billing.UserID) error {
	return s.changeTeam(ctx, account, func(o *txn.Op, t billing.Team) error {
		u, err := t.User(id)
		switch {
		case err != nil || !u.TwoStep:
			return err
		case u.IsStaff():
			return billing.Missing("account", account)
		}
		if err := access.SetTOTPSecret(o.Tx, u.SignIn(), ""); err != nil {
			return err
		}
		if err := access.RevokeTokens(o.Tx, u.SignIn()); err != nil {
			return err
		}
		return auditAndNotifyUser(o, u, "user.reset_two_step", notice.TwoStepReset, "")
	})
}

// NewRecoveryCodes replaces a user's recovery codes, and returns the new ones.
func (s *Service) NewRecoveryCodes(ctx context.Context, c Confirmation, code string) ([]billing.Secret, error) {
	ctx = txn.ForAnyone(ctx)
	return withPasswordAndCode(ctx, s, c, code, func(o *txn.Op, u billing.User) ([]billing.Secret, error) {
		if err := auditAndNotifyUser(o, u, "user.new_recovery_codes", notice.RecoveryCodesChanged, ""); err != nil {
			return nil, err
		}
		return access.NewRecoveryCodes(o.Tx, u.SignIn())
	})
}

// RecoveryCodesLeft counts a user's unused recovery codes.
func (s *Service) RecoveryCodesLeft(ctx context.Context, id billing.UserID) (int64, error) {
	return txn.Read(txn.ForCustomers(ctx), s.db, func(o *txn.Op) (int64, error) {
		u, err := visibleUser(o, id)
		if err != nil {
			return 0, err
		}
		return access.RecoveryCodesLeft(o.Tx, u.SignIn())
	})
}
