package store

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"meterbook/billing"
	"meterbook/store/internal/access"
)

// Team returns an account's users and invitations, or the staff's for no account.
func (s *Store) Team(ctx context.Context, account billing.AccountID) (billing.Team, error) {
	ctx = forCustomers(ctx)
	return read(ctx, s, func(o *op) (billing.Team, error) { return o.team(account) })
}

func (o *op) team(account billing.AccountID) (t billing.Team, err error) {
	// To a customer the staff is one more account that is not theirs.
	if t.Account = account; account != "" || o.actor.Account != "" {
		if _, err := o.account(account); err != nil {
			return t, err
		}
	}
	if t.Users, err = access.Users(o.Tx, account); err != nil {
		return t, err
	}
	t.Invitations, err = access.Invitations(o.Tx, account, realTime())
	return t, err
}

func (s *Store) changeTeam(ctx context.Context, account billing.AccountID, change func(*op, billing.Team) error) error {
	_, err := changeAccess(ctx, s, func(o *op) (billing.Team, error) {
		t, err := o.team(account)
		if err != nil {
			return t, err
		}
		return t, change(o, t)
	})
	return err
}

func checkRole(account billing.AccountID, role billing.Role) error {
	if !slices.Contains(billing.Roles(account), role) {
		return billing.Invalidf("role", "cannot be %q", role)
	}
	return nil
}

var errLastOwner = billing.Invalidf("", "the last owner must stay; make someone else an owner first")

// SetRole changes a user's role, from their next request on.
func (s *Store) SetRole(ctx context.Context, account billing.AccountID, id billing.UserID, role billing.Role) error {
	ctx = forCustomers(ctx)
	return s.changeTeam(ctx, account, func(o *op, t billing.Team) error {
		u, err := memberOf(t, id)
		if err := cmp.Or(err, checkRole(account, role)); err != nil || u.Role == role {
			return err
		}
		if err := o.stepDown(t, u); err != nil {
			return err
		}
		return o.setRole(u, role)
	})
}

func (o *op) setRole(u billing.User, role billing.Role) error {
	if err := access.SetRole(o.Tx, u.ID, role); err != nil {
		return err
	}
	return o.audit("user.set_role", u.Account, string(u.Email), "%s to %s", u.Role, role)
}

// RemoveUser also ends their sign-ins, and drops the mail that was waiting for them.
func (s *Store) RemoveUser(ctx context.Context, account billing.AccountID, id billing.UserID) error {
	ctx = forCustomers(ctx)
	return s.changeTeam(ctx, account, func(o *op, t billing.Team) error {
		u, err := memberOf(t, id)
		if err != nil {
			return err
		}
		if err := o.stepDown(t, u); err != nil {
			return err
		}
		if err := access.DeleteUser(o.Tx, id); err != nil {
			return err
		}
		if err := o.stopMail(u); err != nil {
			return err
		}
		return o.audit("user.remove", account, string(u.Email), "%s", u.Role)
	})
}

func memberOf(t billing.Team, id billing.UserID) (billing.User, error) {
	if i := slices.IndexFunc(t.Users, func(u billing.User) bool { return u.ID == id }); i >= 0 {
		return t.Users[i], nil
	}
	return billing.User{}, billing.Missing("user", fmt.Sprint(id))
}

// stepDown takes a user out of their role. The invitations that they have made
// or been sent end, since either could lead them back to it.
func (o *op) stepDown(t billing.Team, u billing.User) error {
	if isLastOwner(t.Users, u) {
		return errLastOwner
	}
	if err := access.DeleteInvitationsBy(o.Tx, u.ID); err != nil {
		return err
	}
	return access.DeleteInvitations(o.Tx, u.Account, u.Email)
}

func isLastOwner(users []billing.User, u billing.User) bool {
	isAnotherOwner := func(other billing.User) bool { return other.Role == billing.Owner && other.ID != u.ID }
	return u.Role == billing.Owner && !slices.ContainsFunc(users, isAnotherOwner)
}
