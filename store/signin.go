package store

import (
	"cmp"
	"context"
	"strings"
	"time"

	"meterbook/billing"
	"meterbook/store/access"
	"meterbook/store/db"
)

// How long tokens last.
const (
	// SessionTime is how long a sign-in lasts.
	SessionTime    = 14 * 24 * time.Hour
	portalLinkTime = 15 * time.Minute
)

// Limits on wrong passwords. The one for an address is high, so that a
// stranger cannot cheaply lock its owner out.
const (
	throttleWindow    = 15 * time.Minute
	triesByClientHere = 10
	triesByClient     = 50
	triesByAddress    = 100
)

// The ways in which signing in fails. Neither says whether the address exists.
var (
	ErrWrongPassword = &billing.Error{Code: billing.Invalid, Message: "the address or the password is wrong"}
	ErrThrottled     = &billing.Error{Code: billing.Busy, Message: "there have been too many tries; wait 15 minutes"}
)

// Session is a sign-in.
type Session struct {
	Token billing.Secret
	User  billing.User
}

// SignIn checks a password. Client names where the try comes from, for throttling.
func (s *Store) SignIn(ctx context.Context, address, password, client string) (Session, error) {
	email := billing.Email(strings.ToLower(strings.TrimSpace(address)))
	limits := []throttle{
		{"client " + client, triesByClient}, {"client " + client + " address " + string(email), triesByClientHere}, {"address " + string(email), triesByAddress},
	}
	if err := s.attempt(ctx, limits...); err != nil {
		return Session{}, err
	}
	credentials, err := read(ctx, s, func(o *op) (access.Credentials, error) {
		c, _, err := access.FindCredentials(o.Tx, email)
		return c, err
	})
	if err != nil || !credentials.Hash.Matches(password) {
		return Session{}, cmp.Or(err, error(ErrWrongPassword))
	}
	return write(ctx, s, func(o *op) (Session, error) {
		for _, t := range limits {
			if err := access.Forgive(o.Tx, t.name); err != nil {
				return Session{}, err
			}
		}
		return o.startSession(credentials.User)
	})
}

type throttle struct {
	name  string
	tries int
}

// attempt counts a try before it is made, so that tries at the same moment all count.
func (s *Store) attempt(ctx context.Context, limits ...throttle) error {
	allowed, err := write(ctx, s, func(o *op) (bool, error) {
		for _, t := range limits {
			if count, err := access.Attempt(o.Tx, t.name, realTime(), throttleWindow); err != nil || count > t.tries {
				return false, err
			}
		}
		return true, nil
	})
	if err == nil && !allowed {
		return ErrThrottled
	}
	return err
}

func (o *op) startSession(u billing.User) (Session, error) {
	token, err := access.Issue(o.Tx, access.Session, u.ID, realTime().Add(SessionTime))
	return Session{Token: token, User: u}, err
}

// SignedIn returns the user of a session that has not ended.
func (s *Store) SignedIn(ctx context.Context, token billing.Secret) (user billing.User, found bool, err error) {
	err = s.db.Run(ctx, db.Read, func(tx *db.Tx) (err error) {
		user, found, err = access.Holder(tx, access.Session, token, realTime())
		return err
	})
	return user, found, err
}

// SignOut ends a session.
func (s *Store) SignOut(ctx context.Context, token billing.Secret) error {
	return s.run(ctx, db.Write, func(o *op) error {
		_, _, err := access.Spend(o.Tx, access.Session, token, realTime())
		return err
	})
}

// PortalLink returns a token that signs an account's first owner in, once.
func (s *Store) PortalLink(ctx context.Context, id billing.AccountID) (token billing.Secret, expiresAt time.Time, err error) {
	expiresAt = realTime().Add(portalLinkTime)
	token, err = write(ctx, s, func(o *op) (billing.Secret, error) {
		if _, err := o.account(id); err != nil {
			return "", err
		}
		users, err := access.Users(o.Tx, id)
		for _, u := range users {
			if u.Role == billing.Owner {
				return access.Issue(o.Tx, access.PortalLink, u.ID, expiresAt)
			}
		}
		return "", cmp.Or(err, billing.Missing("owner of the account", id))
	})
	return token, expiresAt, err
}

var errDeadLink = &billing.Error{Code: billing.NotFound, Message: "this link has expired or has been used"}

// FollowPortalLink spends a link, and signs its user in.
func (s *Store) FollowPortalLink(ctx context.Context, token billing.Secret) (Session, error) {
	return write(ctx, s, func(o *op) (Session, error) {
		u, found, err := access.Spend(o.Tx, access.PortalLink, token, realTime())
		if err != nil || !found {
			return Session{}, cmp.Or(err, error(errDeadLink))
		}
		return o.startSession(u)
	})
}

// Sweep deletes the sign-ins, links and throttles that have run out.
func (s *Store) Sweep(ctx context.Context) (Done, error) {
	return Done{}, s.run(ctx, db.Write, func(o *op) error { return access.Sweep(o.Tx, realTime()) })
}
