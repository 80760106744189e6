package auth

import (
	"context"
	"strings"
	"time"

	"meterbook/billing"
	"meterbook/store/db"
	"meterbook/store/internal/access"
	"meterbook/store/internal/txn"
)

// The lifetimes of tokens.
const (
	// SessionTime is how long a sign-in lasts.
	SessionTime        = 14 * 24 * time.Hour
	secondStepLifetime = 10 * time.Minute
)

// errWrongPassword does not say whether the address exists.
var errWrongPassword = &billing.Error{Code: billing.Invalid, Message: "incorrect e-mail address or password"}

// Session is a signed-in user and their token.
type Session struct {
	Token billing.Secret
	User  billing.User
	// NeedsCode says that the token is good only for FinishSignIn.
	NeedsCode bool
	Next      string // The path that a portal link opens, if it names one.
}

// SignIn checks a password. Client names where the try comes from, for throttling.
func (s *Service) SignIn(ctx context.Context, address, password, client string) (Session, error) {
	ctx = txn.ForAnyone(ctx)
	email := billing.Email(strings.ToLower(strings.TrimSpace(address)))
	checked, err := s.checkPassword(ctx, email, password, client)
	if err != nil {
		return Session{}, err
	}
	return txn.WriteWithAccessLock(ctx, s.db, func(o *txn.Op) (Session, error) {
		u, err := recheckPassword(o, checked, client)
		if err != nil {
			return Session{}, err
		}
		return completeFirstStep(o, u)
	})
}

// completeFirstStep follows a correct password or identity. It starts a session in the account that was last
// opened, or asks for the second step.
func completeFirstStep(o *txn.Op, u billing.User) (Session, error) {
	u, err := access.LastOpened(o.Tx, u.SignIn())
	if err != nil {
		return Session{}, err
	}
	if !u.TwoStep {
		return startSession(o, u)
	}
	token, err := access.IssueToken(o.Tx, access.SecondStep, u.ID, txn.RealTime().Add(secondStepLifetime))
	return Session{Token: token, User: u, NeedsCode: true}, err
}

func startSession(o *txn.Op, u billing.User) (Session, error) {
	u, err := inOpenAccount(o, u)
	if err != nil {
		return Session{}, err
	}
	token, err := access.IssueToken(o.Tx, access.Session, u.ID, txn.RealTime().Add(SessionTime))
	return Session{Token: token, User: u}, err
}

// SessionUser returns the user of a session that has not ended.
func (s *Service) SessionUser(ctx context.Context, token billing.Secret) (user billing.User, found bool, err error) {
	err = s.db.Raw.Run(ctx, db.SingleRead, func(tx *db.Tx) (err error) {
		user, found, err = access.FindTokenUser(tx, access.Session, token, txn.RealTime())
		return err
	})
	return user, found, err
}

// SignOut ends a session.
func (s *Service) SignOut(ctx context.Context, token billing.Secret) error {
	ctx = txn.ForAnyone(ctx)
	return s.db.Transact(ctx, db.Write, func(o *txn.Op) error {
		_, _, err := access.ConsumeToken(o.Tx, access.Session, token, txn.RealTime())
		return err
	})
}

// DeleteExpiredTokens deletes the sessions, links and throttle counters that have expired.
func (s *Service) DeleteExpiredTokens(ctx context.Context) (txn.JobResult, error) {
	return txn.JobResult{}, s.db.Transact(ctx, db.Write, func(o *txn.Op) error {
		return access.DeleteExpired(o.Tx, txn.RealTime())
	})
}
