package store

import (
	"cmp"
	"context"
	"crypto/rand"
	"slices"
	"strings"
	"time"

	"meterbook/billing"
	"meterbook/store/internal/access"
)

const portalLinkTime = 15 * time.Minute

// NewPortalLink asks for a link into an account's portal.
type NewPortalLink struct {
	Account billing.AccountID
	Role    billing.Role // Empty for owner.
}

// CreatePortalLink returns a token that opens an account's portal, once. Its session borrows the account's first
// owner, but has the link's role, is audited under the link's name, and cannot change anyone's credentials.
func (s *Store) CreatePortalLink(ctx context.Context, n NewPortalLink) (token billing.Secret, expiresAt time.Time, err error) {
	link := access.Portal{
		Name: "portal link " + strings.ToLower(rand.Text()[:8]), Role: cmp.Or(n.Role, billing.Owner),
		Key: actorOf(ctx).Key, ExpiresAt: realTime().Add(portalLinkTime),
	}
	token, err = write(ctx, s, func(o *op) (billing.Secret, error) {
		_, err := o.account(n.Account)
		if err := cmp.Or(err, checkRole(n.Account, link.Role)); err != nil {
			return "", err
		}
		users, err := access.Users(o.Tx, n.Account)
		first := slices.IndexFunc(users, func(u billing.User) bool { return u.Role == billing.Owner })
		if first < 0 {
			return "", cmp.Or(err, billing.Missing("owner of the account", n.Account))
		}
		if err := o.audit("portal_link.create", n.Account, link.Name, "%s", link.Role); err != nil {
			return "", err
		}
		return access.IssuePortalLink(o.Tx, users[first].ID, link)
	})
	return token, link.ExpiresAt, err
}

// PortalLink is CreatePortalLink with the role of an owner.
func (s *Store) PortalLink(ctx context.Context, id billing.AccountID) (token billing.Secret, expiresAt time.Time, err error) {
	return s.CreatePortalLink(ctx, NewPortalLink{Account: id})
}

// FollowPortalLink spends a link on a session.
func (s *Store) FollowPortalLink(ctx context.Context, token billing.Secret) (Session, error) {
	return changeAccess(forAnyone(ctx), s, func(o *op) (Session, error) {
		u, found, err := access.Holder(o.Tx, access.PortalLink, token, realTime())
		if err != nil || !found {
			return Session{}, cmp.Or(err, error(errDeadLink))
		}
		session, err := access.RedeemPortalLink(o.Tx, token, realTime().Add(SessionTime))
		if err != nil {
			return Session{}, err
		}
		o.actor = Actor{Name: u.PortalLink}
		return Session{Token: session, User: u}, o.audit("portal_link.use", u.Account, u.PortalLink, "%s", u.Role)
	})
}

var errPortalLinkOnly = billing.Invalidf("", "a portal link cannot change how anyone signs in; sign in as yourself first")
