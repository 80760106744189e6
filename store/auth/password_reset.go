package auth

import (
	"cmp"
	"context"
	"slices"

	"meterbook/billing"
	"meterbook/store/internal/access"
	"meterbook/store/internal/txn"
)

// maxChoices limits the accounts that a reset offers to an address which is the contact of many.
const maxChoices = 100

// resettable returns whose password a link may set. Until an address is proved,
// its owner chooses among all who have it, so nobody can steer them to an account.
func resettable(o *txn.Op, l billing.Link) ([]billing.User, error) {
	users, err := access.UsersByEmail(o.Tx, l.Email)
	switch {
	case l.User != 0:
		return slices.DeleteFunc(users, func(u billing.User) bool { return u.ID != l.User }), err
	case len(users) > 0 && users[0].Proved:
		return users[:1], err
	}
	return users[:min(len(users), maxChoices)], err
}

// ResetPassword spends a reset link on one of the users that it offers, ends their
// sign-ins and invitations, and returns a new sign-in. With two-step sign-in it needs a code: a mailbox is not enough.
func (s *Service) ResetPassword(ctx context.Context, a LinkSubmission, id billing.UserID, code string) (Session, error) {
	ctx = txn.ForAnyone(ctx)
	_, choices, err := s.OpenLink(ctx, billing.ResetLink, a.Link)
	if err := cmp.Or(err, access.CheckPassword(a.Password)); err != nil {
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
	return s.spendLink(ctx, billing.ResetLink, a, func(o *txn.Op, l billing.Link, w way) (Session, error) {
		u, found, err := access.GetUser(o.Tx, id)
		if err != nil || !found || u.Email != l.Email {
			return Session{}, cmp.Or(err, error(errDeadLink))
		}
		if u.TwoStep {
			if err := spendCode(o, u, code); err != nil {
				return Session{}, err
			}
		}
		// Whoever had the old password may have invited themselves.
		if err := access.DeleteInvitationsBy(o.Tx, u.ID); err != nil {
			return Session{}, err
		}
		return equipAndStart(o, u, w)
	})
}

// AdminReset is the operator's reset of someone's password.
type AdminReset struct {
	Email         billing.Email
	Account       billing.AccountID // Needed only if the address is in several.
	RemoveTwoStep bool
}

// ResetLink returns a link for the operator to hand over, and whose it is.
func (s *Service) ResetLink(ctx context.Context, r AdminReset) (u billing.User, secret billing.Secret, err error) {
	if r.Email, err = billing.ParseEmail("the address", string(r.Email)); err != nil {
		return u, "", err
	}
	secret, err = txn.WriteWithAccessLock(ctx, s.db, func(o *txn.Op) (_ billing.Secret, err error) {
		if u, err = rescued(o, r); err != nil {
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
		return access.IssueLink(o.Tx, billing.Link{Purpose: billing.ResetLink, Email: u.Email, User: u.ID, ExpiresAt: txn.RealTime().Add(linkTime)})
	})
	return u, secret, err
}

func rescued(o *txn.Op, r AdminReset) (billing.User, error) {
	if u, found, err := member(o, r.Account, r.Email); err != nil || found {
		return u, err
	}
	users, err := resettable(o, billing.Link{Email: r.Email})
	switch {
	case err != nil || len(users) == 0 || r.Account != "":
		return billing.User{}, cmp.Or(err, billing.Missing("user", r.Email))
	case len(users) > 1:
		return billing.User{}, billing.Invalidf("--account", "is required: the address belongs to several accounts, including %q and %q", users[0].Account, users[1].Account)
	}
	return users[0], nil
}
