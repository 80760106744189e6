package auth

import (
	"cmp"
	"context"
	"fmt"
	"time"

	"meterbook/billing"
	"meterbook/billing/notice"
	"meterbook/store/internal/access"
	"meterbook/store/internal/txn"
)

// freshSession is how long a sign-in stands in for the password of a user who has none.
const freshSession = 10 * time.Minute

// AddressChange is a signed-in user's request for a new e-mail address.
type AddressChange struct {
	Session  billing.Secret
	Address  string
	Password string // The current one, if they have one.
	Language billing.Language
	Client   string // Where it comes from, for throttling.
}

// RequestAddressChange queues a mail to the new address, with the link that ChangeAddress takes. It does not look the
// address up, so it reveals nothing about it.
func (s *Service) RequestAddressChange(ctx context.Context, r AddressChange) error {
	ctx = txn.ForAnyone(ctx)
	u, errSession := s.sessionOwner(ctx, r.Session)
	email, err := billing.ParseEmail("email", r.Address)
	if err := cmp.Or(errSession, err); err != nil {
		return err
	}
	if u.HasPassword {
		if err := s.ConfirmPassword(ctx, Confirmation{User: u, Password: r.Password, Client: r.Client}); err != nil {
			return err
		}
	}
	bySignIn := txn.RateLimit{Name: fmt.Sprint("addresses ", u.SignIn()), Max: addressChangesBySignIn}
	if err := s.db.Throttle(ctx, append([]txn.RateLimit{bySignIn}, mailLimits(email, r.Client)...)...); err != nil {
		return err
	}
	return s.inOwnSession(ctx, r.Session, func(o *txn.Op, u billing.User) error {
		if err := checkAddressChange(o, u, r.Session, email); err != nil {
			return err
		}
		if err := access.DeleteResets(o.Tx, billing.User{ID: u.SignIn()}); err != nil { // Only the latest request counts.
			return err
		}
		_, err := access.QueueLink(o.Tx, billing.Link{
			Purpose: billing.AddressLink, Email: email, Proves: true, User: u.ID, Language: r.Language,
			ExpiresAt: txn.RealTime().Add(linkLifetime),
		}, txn.RealTime())
		return err
	})
}

func checkAddressChange(o *txn.Op, u billing.User, session billing.Secret, to billing.Email) error {
	expiry, err := access.TokenExpiry(o.Tx, session)
	switch {
	case err != nil:
		return err
	case !o.Instance.Mail:
		return billing.Invalidf("", "this site cannot send e-mail, so it cannot confirm a new address")
	case to == u.Email && u.Proved:
		return billing.Invalidf("email", "is already your address")
	case !u.HasPassword && txn.RealTime().Sub(expiry.Add(-SessionTime)) > freshSession:
		return billing.Invalidf("", "sign in again, then change your address within 10 minutes")
	}
	return nil
}

// findAddressLink returns a link that a user's own sign-in asked for. Otherwise a stranger could have the owner of a
// mailbox confirm it for them.
func findAddressLink(o *txn.Op, u billing.User, secret billing.Secret) (billing.Link, error) {
	l, found, err := access.FindLink(o.Tx, billing.AddressLink, secret, txn.RealTime())
	if err != nil || !found {
		return l, cmp.Or(err, error(errLinkExpired))
	}
	asker, _, err := access.GetUser(o.Tx, l.User)
	if err != nil || asker.SignIn() != u.SignIn() {
		return billing.Link{}, cmp.Or(err, error(errLinkExpired))
	}
	return l, nil
}

// RequestedAddress returns the address that a link would give a session's sign-in, without redeeming it.
func (s *Service) RequestedAddress(ctx context.Context, session, link billing.Secret) (billing.Email, error) {
	return txn.Read(txn.ForAnyone(ctx), s.db, func(o *txn.Op) (billing.Email, error) {
		u, err := ownUser(o, session)
		if err != nil {
			return "", err
		}
		l, err := findAddressLink(o, u, link)
		return l.Email, err
	})
}

// ChangeAddress redeems the link that RequestAddressChange mailed, in every account of the sign-in. It tells the old
// address, ends the user's sessions, and returns a new one.
func (s *Service) ChangeAddress(ctx context.Context, session, link billing.Secret) (renewed Session, err error) {
	err = s.inOwnSession(ctx, session, func(o *txn.Op, u billing.User) error {
		l, err := findAddressLink(o, u, link)
		if err != nil {
			return err
		}
		if l.Email != u.Email {
			if u, err = moveSignIn(o, u, l.Email); err != nil {
				return err
			}
		}
		renewed, err = setCredentialsAndSignIn(o, u, credentialChange{verifiesEmail: true})
		return err
	})
	return renewed, err
}

// moveSignIn gives a sign-in another address, which is not verified yet.
func moveSignIn(o *txn.Op, u billing.User, to billing.Email) (billing.User, error) {
	if err := forEachAccount(o, u, func(m billing.User) error {
		if _, taken, err := findUserInTeam(o, m.Account, to); err != nil || taken {
			return cmp.Or(err, billing.Invalidf("", "another user of your team has this address; an owner must remove them first"))
		}
		if err := access.DeleteInvitations(o.Tx, m.Account, to); err != nil {
			return err
		}
		return o.Audit("user.change_email", m.Account, string(to), "was %s", m.Email)
	}); err != nil {
		return u, err
	}
	if err := access.DeleteResets(o.Tx, u); err != nil {
		return u, err
	}
	if err := notifyUser(o, u, notice.AddressChanged, to); err != nil {
		return u, err
	}
	u.Email = to
	u.Proved = false
	return u, access.SetEmail(o.Tx, u.SignIn(), to)
}
