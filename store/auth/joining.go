package auth

import (
	"cmp"
	"context"
	"slices"

	"meterbook/billing"
	"meterbook/store/internal/access"
	"meterbook/store/internal/txn"
)

// A sign-in gains an account only from someone who holds both an invitation and that sign-in. Having the same address
// is never enough. The staff's sign-ins are never shared, so nothing that is done to a customer's reaches the console.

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
	if all, err := access.Memberships(o.Tx, holder.SignIn()); err != nil || len(all) >= maxAccounts {
		return holder, cmp.Or(err, billing.Invalidf("", "a sign-in can belong to at most %d accounts", maxAccounts))
	}
	if l.Proves && !holder.Proved {
		if err := verifyEmail(o, holder); err != nil {
			return holder, err
		}
	}
	u, err := invitedUser(o, l)
	if err != nil {
		return u, err
	}
	if err := access.ShareSignIn(o.Tx, u.ID, holder); err != nil {
		return u, err
	}
	if err := access.DeleteInvitations(o.Tx, u.Account, u.Email); err != nil {
		return u, err
	}
	if err := o.Audit("user.join", u.Account, string(u.Email), "%s", u.Role); err != nil {
		return u, err
	}
	u, _, err = access.GetUser(o.Tx, u.ID)
	return u, err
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
