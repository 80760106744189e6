package auth

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"meterbook/billing"
	"meterbook/store/internal/access"
	"meterbook/store/internal/txn"
)

// A sign-in gains an account only from someone who holds that sign-in, and the account's invitation or password. Having
// the same address is never enough. The staff's sign-ins are never shared, so no customer's leads to the console.

// maxAccounts limits the accounts of one sign-in.
const maxAccounts = 100

var errSignInFirst = billing.Invalidf("", "this address already has a sign-in; sign in first, then accept the invitation")

// AcceptInvitation redeems an invitation, and signs its user in. The password is that of a sign-in which has the
// invited address, or else a new one.
func (s *Service) AcceptInvitation(ctx context.Context, form LinkSubmission) (Session, error) {
	ctx = txn.ForAnyone(ctx)
	return s.redeemLink(ctx, billing.InvitationLink, form, acceptInvitation)
}

// acceptInvitation joins a team with the sign-in that has some credentials, or with a new one if none has.
func acceptInvitation(o *txn.Op, l billing.Link, change credentialChange) (Session, error) {
	holder, found, err := findHolder(o, l.Email, change)
	switch {
	case err != nil:
		return Session{}, err
	case !found || !canShare(holder, l):
		return joinWithNewSignIn(o, l, change)
	case holder.TwoStep:
		return Session{}, errSignInFirst
	}
	u, err := shareSignIn(o, l, holder)
	if err != nil {
		return Session{}, err
	}
	return startSession(o, u)
}

// findHolder returns the user whose password or identity is the one in a change.
func findHolder(o *txn.Op, email billing.Email, change credentialChange) (billing.User, bool, error) {
	if change.subject != "" {
		return access.FindBySubject(o.Tx, change.subject)
	}
	all, err := access.FindCredentials(o.Tx, email)
	if i := slices.IndexFunc(all, func(c access.Credential) bool { return c.Hash == change.hash }); i >= 0 {
		return all[i].User, true, nil
	}
	return billing.User{}, false, err
}

func canShare(holder billing.User, l billing.Link) bool {
	return holder.Email == l.Email && !holder.IsStaff() && l.Account != ""
}

func joinWithNewSignIn(o *txn.Op, l billing.Link, change credentialChange) (Session, error) {
	owner, taken, err := verifiedUser(o, l.Email)
	switch {
	case err != nil:
		return Session{}, err
	case !taken || !change.verifiesEmail || !canShare(owner, l):
		return joinTeam(o, l, change)
	case change.hash != "":
		return Session{}, billing.Invalidf("password", "is incorrect")
	}
	return Session{}, errSignInFirst
}

// joinTeam adds the user whom a link invites, sets their credentials and signs them in.
func joinTeam(o *txn.Op, l billing.Link, change credentialChange) (Session, error) {
	u, err := invitedUser(o, l)
	if err != nil {
		return Session{}, err
	}
	return setCredentialsAndSignIn(o, u, change)
}

// invitedUser returns the user whom a link invites, who has no credentials yet.
func invitedUser(o *txn.Op, l billing.Link) (billing.User, error) {
	u, err := findOrAddUser(o, billing.User{Account: l.Account, Email: l.Email, Role: l.Role})
	if err != nil || u.SignsIn() || u.Role != l.Role {
		return u, cmp.Or(err, error(errLinkExpired))
	}
	return u, nil
}

// shareSignIn adds the user whom a link invites to a sign-in. The caller has authenticated its holder.
func shareSignIn(o *txn.Op, l billing.Link, holder billing.User) (billing.User, error) {
	if l.Proves && !holder.Proved {
		if err := verifyEmail(o, holder); err != nil {
			return holder, err
		}
	}
	u, err := invitedUser(o, l)
	if err != nil {
		return u, err
	}
	if err := absorb(o, holder, u); err != nil {
		return u, err
	}
	if err := access.DeleteInvitations(o.Tx, u.Account, u.Email); err != nil {
		return u, err
	}
	u, _, err = access.GetUser(o.Tx, u.ID)
	return u, err
}

// absorb moves the accounts of another user with the same address to a holder's sign-in.
func absorb(o *txn.Op, holder, other billing.User) error {
	audit := func(m billing.User) error { return o.Audit("user.join", m.Account, string(m.Email), "%s", m.Role) }
	if err := forEachAccount(o, other, audit); err != nil {
		return err
	}
	if err := access.ShareSignIn(o.Tx, other.SignIn(), holder); err != nil {
		return err
	}
	all, err := access.Memberships(o.Tx, holder.SignIn())
	if len(all) > maxAccounts {
		return billing.Invalidf("", "a sign-in can belong to at most %d accounts", maxAccounts)
	}
	return err
}

// MergeSignIn moves the accounts that another password opens for the same address to the sign-in of a session. That
// password stops working.
func (s *Service) MergeSignIn(ctx context.Context, session billing.Secret, password, client string) error {
	ctx = txn.ForAnyone(ctx)
	u, err := s.sessionOwner(ctx, session)
	if err != nil {
		return err
	}
	errNoOther := billing.Invalidf("password", "opens no other account with this address")
	checked, err := s.checkPassword(ctx, u.Email, password, client)
	if errors.Is(err, errWrongPassword) {
		return errNoOther
	} else if err != nil {
		return err
	}
	return s.inOwnSession(ctx, session, func(o *txn.Op, holder billing.User) error {
		other, err := recheckPassword(o, checked, client)
		switch {
		case err != nil:
			return err
		case other.ID == holder.SignIn() || !canShare(holder, billing.Link{Account: other.Account, Email: other.Email}):
			return errNoOther
		case other.Proved || other.TwoStep: // A password alone does not stand for these.
			return billing.Invalidf("password",
				"belongs to a sign-in with a confirmed address or two-step sign-in; use that one, and add this one there")
		}
		return absorb(o, holder, other)
	})
}

// JoinTeam redeems an invitation with the sign-in of a session, and switches the session to that account.
func (s *Service) JoinTeam(ctx context.Context, session, invitation billing.Secret) error {
	return s.inOwnSession(ctx, session, func(o *txn.Op, holder billing.User) error {
		l, err := findLink(o, billing.InvitationLink, invitation)
		if err != nil || !canShare(holder, l) {
			return cmp.Or(err, billing.Invalidf("", "this invitation is not for the sign-in that you are using"))
		}
		u, err := shareSignIn(o, l, holder)
		if err != nil {
			return err
		}
		return access.MoveSession(o.Tx, session, u.ID, txn.RealTime())
	})
}

// InvitedSignIn returns the user who has verified an invitation's address, or a zero one. It answers only for a link
// that was mailed, since an inviter who holds the link must not learn whether the address is known.
func (s *Service) InvitedSignIn(ctx context.Context, invitation billing.Secret) (billing.User, error) {
	return txn.Read(txn.ForAnyone(ctx), s.db, func(o *txn.Op) (billing.User, error) {
		l, err := findLink(o, billing.InvitationLink, invitation)
		if err != nil || !l.Proves {
			return billing.User{}, err
		}
		u, _, err := verifiedUser(o, l.Email)
		return u, err
	})
}
