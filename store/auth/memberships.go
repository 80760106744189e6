package auth

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"meterbook/billing"
	"meterbook/store/internal/access"
	"meterbook/store/internal/idempotency"
	"meterbook/store/internal/txn"
)

var errSignedOut = &billing.Error{Code: billing.NotFound, Message: "you have been signed out; sign in again"}

// ownUser returns the user of a session that they started with their own credentials, and makes them the actor. A
// portal link only borrows a user, so it reaches nothing of their sign-in.
func ownUser(o *txn.Op, session billing.Secret) (billing.User, error) {
	u, found, err := access.FindTokenUser(o.Tx, access.Session, session, txn.RealTime())
	switch {
	case err != nil || !found:
		return u, cmp.Or(err, error(errSignedOut))
	case u.PortalLink != "":
		return u, errPortalLinkOnly
	}
	o.Actor = txn.Actor{Name: u.AuditName()}
	return u, nil
}

func (s *Service) sessionOwner(ctx context.Context, session billing.Secret) (billing.User, error) {
	return txn.Read(txn.ForAnyone(ctx), s.db, func(o *txn.Op) (billing.User, error) { return ownUser(o, session) })
}

// inOwnSession runs a change to the sign-in of a session.
func (s *Service) inOwnSession(ctx context.Context, session billing.Secret, work func(*txn.Op, billing.User) error) error {
	_, err := txn.WriteWithAccessLock(txn.ForAnyone(ctx), s.db, func(o *txn.Op) (billing.User, error) {
		u, err := ownUser(o, session)
		if err != nil {
			return u, err
		}
		return u, work(o, u)
	})
	return err
}

// Memberships returns the accounts that a session can switch among, by name.
func (s *Service) Memberships(ctx context.Context, session billing.Secret) ([]billing.Membership, error) {
	return txn.Read(txn.ForAnyone(ctx), s.db, func(o *txn.Op) ([]billing.Membership, error) {
		u, err := ownUser(o, session)
		if err != nil {
			return nil, err
		}
		return access.OpenMemberships(o.Tx, u.SignIn())
	})
}

// SwitchAccount makes a session act in another account of its sign-in, with the role that it has there.
func (s *Service) SwitchAccount(ctx context.Context, session billing.Secret, account billing.AccountID) error {
	return s.inOwnSession(ctx, session, func(o *txn.Op, u billing.User) error {
		return switchAccount(o, session, u, account)
	})
}

func switchAccount(o *txn.Op, session billing.Secret, u billing.User, account billing.AccountID) error {
	all, err := access.OpenMemberships(o.Tx, u.SignIn())
	i := billing.IndexByAccount(all, account)
	if i < 0 {
		return cmp.Or(err, billing.Missing("account", account))
	}
	return access.MoveSession(o.Tx, session, all[i].ID, txn.RealTime())
}

// AddAccount registers a further account for a signed-in customer, and switches their session to it.
func (s *Service) AddAccount(ctx context.Context, session billing.Secret, r Registration, key txn.IdempotencyKey) error {
	ctx = txn.ForAnyone(ctx)
	u, err := s.sessionOwner(ctx, session)
	if err := cmp.Or(err, billing.CheckName("name", r.Name)); err != nil {
		return err
	}
	if err := s.db.Throttle(ctx, txn.RateLimit{Name: fmt.Sprint("accounts ", u.SignIn()), Max: accountsBySignIn}); err != nil {
		return err
	}
	if key != "" { // Apart from the API's keys, and from other people's.
		key = txn.IdempotencyKey(fmt.Sprint("sign-in ", u.SignIn(), " ", key))
	}
	request := idempotency.New("add_account", idempotency.Fields{"name": r.Name, "currency": r.Currency})
	return s.inOwnSession(ctx, session, func(o *txn.Op, u billing.User) error {
		if u.IsStaff() || !u.Proved {
			return billing.Invalidf("", "only a customer whose address is confirmed can add an account")
		}
		id, err := txn.Idempotent(o, key, request, func() (billing.AccountID, error) {
			id, err := registerAccount(o, u.Email, r)
			if err != nil {
				return "", err
			}
			_, err = shareSignIn(o, billing.Link{Account: id, Email: u.Email, Role: billing.Owner}, u)
			return id, err
		})
		if err != nil {
			return err
		}
		return switchAccount(o, session, u, id)
	})
}

// UnclaimedAccounts returns the accounts that were created with a session's address, and whose first owner has no
// credentials yet.
func (s *Service) UnclaimedAccounts(ctx context.Context, session billing.Secret) ([]billing.Membership, error) {
	return txn.Read(txn.ForAnyone(ctx), s.db, func(o *txn.Op) ([]billing.Membership, error) {
		u, err := ownUser(o, session)
		if err != nil {
			return nil, err
		}
		return unclaimedAccounts(o, u)
	})
}

func unclaimedAccounts(o *txn.Op, u billing.User) ([]billing.Membership, error) {
	if !u.Proved || u.IsStaff() || !o.Instance.Mail {
		return nil, nil
	}
	users, err := access.UsersByEmail(o.Tx, u.Email)
	if err != nil {
		return nil, err
	}
	users = slices.DeleteFunc(users, func(other billing.User) bool { return other.SignsIn() || other.IsStaff() })
	if users, err = withoutShutOut(o, users); err != nil {
		return nil, err
	}
	return withAccountNames(o, users[:min(len(users), maxAccounts)]...)
}

// ClaimAccount mails a signed-in user an invitation to one of their UnclaimedAccounts. That they once confirmed the
// address is not enough, since it may have passed to someone else.
func (s *Service) ClaimAccount(ctx context.Context, session billing.Secret, account billing.AccountID, client string) error {
	ctx = txn.ForAnyone(ctx)
	u, err := s.sessionOwner(ctx, session)
	if err != nil {
		return err
	}
	if err := s.db.Throttle(ctx, mailLimits(u.Email, client)...); err != nil {
		return err
	}
	return s.inOwnSession(ctx, session, func(o *txn.Op, u billing.User) error {
		all, err := unclaimedAccounts(o, u)
		i := billing.IndexByAccount(all, account)
		if i < 0 {
			return cmp.Or(err, billing.Missing("account", account))
		}
		_, err = sendInvitation(o, Invitation{Account: account, Email: u.Email, Role: all[i].Role})
		return err
	})
}
