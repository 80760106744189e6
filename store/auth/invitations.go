package auth

import (
	"cmp"
	"context"
	"slices"
	"time"

	"meterbook/billing"
	"meterbook/store/internal/access"
	"meterbook/store/internal/txn"
)

const (
	invitationLifetime = 7 * 24 * time.Hour
	maxTeamSize        = 200 // Users and open invitations together.
)

// Invitation asks someone to join an account or, for none, the staff.
type Invitation struct {
	Account billing.AccountID
	Email   billing.Email
	Role    billing.Role
	By      billing.UserID
	// Mailed says that the link goes to the address and is shown to nobody.
	Mailed bool
}

// Invite returns a link's secret, and ends any earlier invitation of the address
// to that team. Its answer does not depend on whether the address is known elsewhere.
func (s *Service) Invite(ctx context.Context, in Invitation) (link billing.Link, secret billing.Secret, err error) {
	ctx = txn.ForCustomers(ctx)
	in.Email, err = billing.ParseEmail("email", string(in.Email))
	if err := cmp.Or(err, checkRole(in.Account, in.Role)); err != nil {
		return link, "", err
	}
	if customer := txn.ActorOf(ctx).Account; customer != "" {
		limit := txn.RateLimit{Name: "invitations " + string(customer), Max: invitationsByAccount}
		if err := s.db.Throttle(ctx, limit); err != nil {
			return link, "", err
		}
	}
	err = s.changeTeam(ctx, in.Account, func(o *txn.Op, t billing.Team) error {
		if link, err = addInvitation(o, t, in); err != nil {
			return err
		}
		secret, err = access.RenewLinkSecret(o.Tx, link)
		return err
	})
	return link, secret, err
}

// addInvitation stores an invitation that has no secret yet, in place of any earlier one of the address.
func addInvitation(o *txn.Op, t billing.Team, in Invitation) (link billing.Link, err error) {
	if err := cmp.Or(checkOpen(o, in.Account), checkInvitation(o, t, in)); err != nil {
		return link, err
	}
	if err := access.DeleteInvitations(o.Tx, in.Account, in.Email); err != nil {
		return link, err
	}
	link = billing.Link{
		Purpose: billing.InvitationLink, Email: in.Email, Proves: in.Mailed, Account: in.Account, Role: in.Role,
		User: in.By, ExpiresAt: txn.RealTime().Add(invitationLifetime),
	}
	if link.ID, err = access.QueueLink(o.Tx, link, time.Time{}); err != nil {
		return link, err
	}
	return link, o.Audit("user.invite", in.Account, string(in.Email), "%s", in.Role)
}

// checkInvitation lets an existing member be invited only while they have no credentials, like an account's first
// owner, and never shows that link to a customer. Otherwise an invitation could take over the member's sign-in.
func checkInvitation(o *txn.Op, t billing.Team, in Invitation) error {
	if i := billing.IndexByEmail(t.Users, in.Email); i >= 0 {
		switch u := t.Users[i]; {
		case u.SignsIn() || u.Role != in.Role:
			return billing.Invalidf("email", "is already on this team")
		case o.Actor.IsCustomer() && !in.Mailed:
			return billing.Invalidf("email", "is already on this team; ask support for an invitation")
		}
		return nil
	}
	roles := []billing.Role{in.Role}
	for _, replaced := range t.Invitations {
		if replaced.Email == in.Email {
			roles = append(roles, replaced.Role)
		}
	}
	if err := checkOwnersUnchanged(o, roles...); err != nil {
		return err
	}
	others := slices.DeleteFunc(t.Invitations, func(l billing.Link) bool { return l.Email == in.Email })
	if len(t.Users)+len(others) >= maxTeamSize {
		return billing.Invalidf("", "a team can have at most %d users and invitations", maxTeamSize)
	}
	return nil
}

// CancelInvitation makes an invitation's link stop working.
func (s *Service) CancelInvitation(ctx context.Context, account billing.AccountID, id billing.LinkID) error {
	ctx = txn.ForCustomers(ctx)
	return s.changeTeam(ctx, account, func(o *txn.Op, t billing.Team) error {
		l, err := t.Invitation(id)
		if err := cmp.Or(err, checkOwnersUnchanged(o, l.Role)); err != nil {
			return err
		}
		if err := access.DeleteLink(o.Tx, id); err != nil {
			return err
		}
		return o.Audit("user.cancel_invitation", account, string(l.Email), "%s", l.Role)
	})
}
