package auth

import (
	"cmp"
	"context"
	"crypto/rand"
	"slices"
	"strings"
	"time"

	"meterbook/billing"
	"meterbook/store/internal/access"
	"meterbook/store/internal/txn"
)

const portalLinkLifetime = 15 * time.Minute

// NewPortalLink asks for a link into an account's portal.
type NewPortalLink struct {
	Account billing.AccountID
	Role    billing.Role // Empty for owner.

	// These are optional.
	Email     billing.Email // Who is acting. It is only a name, and opens nothing of a user who has that address.
	Next      string        // The path to open.
	ReturnURL string        // The way back to the operator's app.
}

func (n NewPortalLink) check() error {
	switch {
	case n.Next != "" && !billing.IsLocalPath(n.Next):
		return billing.Invalidf("next", "must be a path on this site, like /invoices")
	case n.ReturnURL != "" && !billing.IsWebAddress(n.ReturnURL):
		return billing.Invalidf("return_url", "must be an http or https URL, without a password")
	}
	return cmp.Or(billing.CheckText("next", n.Next), billing.CheckText("return_url", n.ReturnURL))
}

// CreatePortalLink returns a token that opens an account's portal, once. Its session borrows the account's first
// owner, but has the link's role, is audited under the link's name, and cannot change anyone's credentials or open the
// owner's other accounts.
func (s *Service) CreatePortalLink(
	ctx context.Context, n NewPortalLink,
) (token billing.Secret, expiresAt time.Time, err error) {
	link := access.PortalGrant{
		Name: "portal link " + strings.ToLower(rand.Text()[:8]), Role: cmp.Or(n.Role, billing.Owner),
		Key: txn.ActorOf(ctx).Key, ExpiresAt: txn.RealTime().Add(portalLinkLifetime),
		Next: n.Next, ReturnURL: n.ReturnURL,
	}
	if n.Email != "" {
		link.Email, err = billing.ParseEmail("email", string(n.Email))
	}
	if err := cmp.Or(err, n.check()); err != nil {
		return "", time.Time{}, err
	}
	token, err = txn.Write(ctx, s.db, func(o *txn.Op) (billing.Secret, error) {
		_, err := o.OpenAccount(n.Account)
		if err := cmp.Or(err, checkRole(n.Account, link.Role)); err != nil {
			return "", err
		}
		users, err := access.Users(o.Tx, n.Account)
		first := slices.IndexFunc(users, func(u billing.User) bool { return u.Role == billing.Owner })
		if first < 0 {
			return "", cmp.Or(err, billing.Missing("owner of the account", n.Account))
		}
		detail := string(link.Role)
		if link.Email != "" {
			detail += " for " + string(link.Email)
		}
		if err := o.Audit("portal_link.create", n.Account, link.Name, "%s", detail); err != nil {
			return "", err
		}
		return access.IssuePortalLink(o.Tx, users[first].ID, link)
	})
	return token, link.ExpiresAt, err
}

// PortalLink is CreatePortalLink with the role of an owner.
func (s *Service) PortalLink(
	ctx context.Context, id billing.AccountID,
) (token billing.Secret, expiresAt time.Time, err error) {
	return s.CreatePortalLink(ctx, NewPortalLink{Account: id})
}

// FollowPortalLink redeems a portal link for a session.
func (s *Service) FollowPortalLink(ctx context.Context, token billing.Secret) (Session, error) {
	return txn.WriteWithAccessLock(txn.ForAnyone(ctx), s.db, func(o *txn.Op) (Session, error) {
		u, found, err := access.FindTokenUser(o.Tx, access.PortalLink, token, txn.RealTime())
		if err != nil || !found {
			return Session{}, cmp.Or(err, error(errLinkExpired))
		}
		session, next, err := access.RedeemPortalLink(o.Tx, token, txn.RealTime().Add(SessionTime))
		if err != nil {
			return Session{}, err
		}
		o.Actor = txn.Actor{Name: u.AuditName()}
		return Session{Token: session, User: u, Next: next}, o.Audit("portal_link.use", u.Account, u.PortalLink, "%s", u.Role)
	})
}

var errPortalLinkOnly = billing.Invalidf("",
	"a portal link cannot change sign-in settings; sign in with your own credentials first")

// checkOwnersUnchanged refuses a portal link's change to a team if it gives or takes the role of owner. Whoever holds
// a link could otherwise keep the account after the link has ended, and lock its real owner out.
func checkOwnersUnchanged(o *txn.Op, roles ...billing.Role) error {
	if o.Actor.PortalLink && slices.Contains(roles, billing.Owner) {
		return billing.Invalidf("",
			"a portal link cannot add, remove or change an owner; sign in as an owner, or ask support")
	}
	return nil
}
