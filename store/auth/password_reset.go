package auth

import (
	"cmp"
	"context"
	"slices"

	"meterbook/billing"
	"meterbook/store/internal/access"
	"meterbook/store/internal/txn"
)

// maxResetCandidates limits the accounts that a reset offers to an address which is the contact of many.
const maxResetCandidates = 100

// resetCandidates returns the users whose password a link may set. Until an address is verified, its owner chooses
// among all the users who have it, so that nobody can steer them into an account.
func resetCandidates(o *txn.Op, l billing.Link) ([]billing.User, error) {
	users, err := access.UsersByEmail(o.Tx, l.Email)
	switch {
	case l.User != 0:
		return slices.DeleteFunc(users, func(u billing.User) bool { return u.ID != l.User }), err
	case len(users) > 0 && users[0].Proved:
		return users[:1], err
	}
	return users[:min(len(users), maxResetCandidates)], err
}

// ResetPassword redeems a reset link for one of the users that it offers, ends their sessions and invitations, and
// returns a new session. With two-step sign-in it also needs a code: access to a mailbox is not enough.
func (s *Service) ResetPassword(ctx context.Context, form LinkSubmission, id billing.UserID, code string) (Session, error) {
	ctx = txn.ForAnyone(ctx)
	_, choices, err := s.OpenLink(ctx, billing.ResetLink, form.Link)
	if err := cmp.Or(err, access.CheckPassword(form.Password)); err != nil {
		return Session{}, err
	}
	i := slices.IndexFunc(choices, func(m billing.Membership) bool { return m.ID == id })
	if i < 0 {
		return Session{}, billing.Invalidf("user", "is missing")
	}
	if choices[i].TwoStep {
		if err := s.db.Throttle(ctx, codeLimit(choices[i].User)); err != nil {
			return Session{}, err
		}
	}
	reset := func(o *txn.Op, l billing.Link, change credentialChange) (Session, error) {
		u, found, err := access.GetUser(o.Tx, id)
		if err != nil || !found || u.Email != l.Email {
			return Session{}, cmp.Or(err, error(errLinkExpired))
		}
		if u.TwoStep {
			if err := consumeCode(o, u, code); err != nil {
				return Session{}, err
			}
		}
		// Whoever had the old password may have invited themselves.
		cancel := func(m billing.User) error { return access.DeleteInvitationsBy(o.Tx, m.ID) }
		if err := forEachAccount(o, u, cancel); err != nil {
			return Session{}, err
		}
		return setCredentialsAndSignIn(o, u, change)
	}
	return s.redeemLink(ctx, billing.ResetLink, form, reset)
}

// AdminReset is an operator's request to reset someone's password.
type AdminReset struct {
	Email         billing.Email
	Account       billing.AccountID // Needed only if the address is in several.
	RemoveTwoStep bool
}

// ResetLink returns a password reset link for the operator to hand over, and the user whom it is for.
func (s *Service) ResetLink(ctx context.Context, r AdminReset) (u billing.User, secret billing.Secret, err error) {
	if r.Email, err = billing.ParseEmail("the address", string(r.Email)); err != nil {
		return u, "", err
	}
	secret, err = txn.WriteWithAccessLock(ctx, s.db, func(o *txn.Op) (_ billing.Secret, err error) {
		if u, err = findUserToReset(o, r); err != nil {
			return "", err
		}
		if r.RemoveTwoStep && u.TwoStep {
			if err := removeTwoStep(o, u); err != nil {
				return "", err
			}
		}
		if err := access.DeleteResets(o.Tx, u); err != nil { // An earlier link may have gone to the wrong person.
			return "", err
		}
		if err := o.Audit("user.reset_link", u.Account, string(u.Email), "%s", u.Role); err != nil {
			return "", err
		}
		return access.IssueLink(o.Tx, billing.Link{
			Purpose: billing.ResetLink, Email: u.Email, User: u.ID, ExpiresAt: txn.RealTime().Add(linkLifetime),
		})
	})
	return u, secret, err
}

func findUserToReset(o *txn.Op, r AdminReset) (billing.User, error) {
	if u, found, err := findUserInTeam(o, r.Account, r.Email); err != nil || found {
		return u, err
	}
	users, err := resetCandidates(o, billing.Link{Email: r.Email})
	switch {
	case err != nil || len(users) == 0 || r.Account != "":
		return billing.User{}, cmp.Or(err, billing.Missing("user", r.Email))
	case slices.ContainsFunc(users, func(u billing.User) bool { return u.SignIn() != users[0].SignIn() }):
		return billing.User{}, billing.Invalidf("--account",
			"is required: the address belongs to several accounts, including %q and %q", users[0].Account, users[1].Account)
	}
	return users[0], nil
}
