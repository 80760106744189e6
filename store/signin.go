package store

import (
	"context"
	"strings"
	"time"

	"meterbook/billing"
	"meterbook/store/db"
	"meterbook/store/internal/access"
)

// How long tokens last.
const (
	// SessionTime is how long a sign-in lasts.
	SessionTime    = 14 * 24 * time.Hour
	secondStepTime = 10 * time.Minute
)

// errWrongPassword does not say whether the address exists.
var errWrongPassword = &billing.Error{Code: billing.Invalid, Message: "the address or the password is wrong"}

// Session is a sign-in.
type Session struct {
	Token billing.Secret
	User  billing.User
	// NeedsCode says that the token is good only for FinishSignIn.
	NeedsCode bool
}

// changeAccess runs one change to users or their sign-ins at a time, so that
// what it has checked, like who else is an owner, stays true until it commits.
func changeAccess[T any](ctx context.Context, s *Store, work func(*op) (T, error)) (T, error) {
	return write(ctx, s, func(o *op) (T, error) {
		if err := o.Hold("access"); err != nil {
			return *new(T), err
		}
		return work(o)
	})
}

// SignIn checks a password. Client names where the try comes from, for throttling.
func (s *Store) SignIn(ctx context.Context, address, password, client string) (Session, error) {
	ctx = forAnyone(ctx)
	email := billing.Email(strings.ToLower(strings.TrimSpace(address)))
	checked, err := s.checkPassword(ctx, email, password, client)
	if err != nil {
		return Session{}, err
	}
	return changeAccess(ctx, s, func(o *op) (Session, error) {
		u, err := o.stillHolds(checked, client)
		if err != nil {
			return Session{}, err
		}
		return o.letIn(u)
	})
}

// letIn follows a first step that was right.
func (o *op) letIn(u billing.User) (Session, error) {
	if !u.TwoStep {
		return o.startSession(u)
	}
	token, err := access.Issue(o.Tx, access.SecondStep, u.ID, realTime().Add(secondStepTime))
	return Session{Token: token, User: u, NeedsCode: true}, err
}

func (o *op) startSession(u billing.User) (Session, error) {
	token, err := access.Issue(o.Tx, access.Session, u.ID, realTime().Add(SessionTime))
	return Session{Token: token, User: u}, err
}

// SignedIn returns the user of a session that has not ended.
func (s *Store) SignedIn(ctx context.Context, token billing.Secret) (user billing.User, found bool, err error) {
	err = s.db.Run(ctx, db.Glance, func(tx *db.Tx) (err error) {
		user, found, err = access.Holder(tx, access.Session, token, realTime())
		return err
	})
	return user, found, err
}

// SignOut ends a session.
func (s *Store) SignOut(ctx context.Context, token billing.Secret) error {
	ctx = forAnyone(ctx)
	return s.run(ctx, db.Write, func(o *op) error {
		_, _, err := access.Spend(o.Tx, access.Session, token, realTime())
		return err
	})
}

var errDeadLink = &billing.Error{Code: billing.NotFound, Message: "this link has expired or has been used"}

// Sweep deletes the sign-ins, links and throttles that have run out.
func (s *Store) Sweep(ctx context.Context) (Done, error) {
	return Done{}, s.run(ctx, db.Write, func(o *op) error { return access.Sweep(o.Tx, realTime()) })
}
