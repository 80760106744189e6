package auth

import (
	"cmp"
	"context"
	"slices"

	"meterbook/billing"
	"meterbook/store/accounting"
	"meterbook/store/internal/access"
	"meterbook/store/internal/outbox"
	"meterbook/store/internal/txn"
)

// Team returns an account's users and invitations, or the staff's for no account.
func (s *Service) Team(ctx context.Context, account billing.AccountID) (billing.Team, error) {
	ctx = txn.ForCustomers(ctx)
	return txn.Read(ctx, s.db, func(o *txn.Op) (billing.Team, error) { return loadTeam(o, account) })
}

func loadTeam(o *txn.Op, account billing.AccountID) (t billing.Team, err error) {
	// To a customer the staff is one more account that is not theirs.
	t.Account = account
	if account != "" || o.Actor.Account != "" {
		if _, err := o.Account(account); err != nil {
			return t, err
		}
	}
	if t.Users, err = access.Users(o.Tx, account); err != nil {
		return t, err
	}
	t.Invitations, err = access.Invitations(o.Tx, account, txn.RealTime())
	return t, err
}

func (s *Service) changeTeam(
	ctx context.Context, account billing.AccountID, change func(*txn.Op, billing.Team) error,
) error {
	_, err := txn.WriteWithAccessLock(ctx, s.db, func(o *txn.Op) (billing.Team, error) {
		t, err := loadTeam(o, account)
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

var errLastOwner = billing.Invalidf("", "a team needs at least one owner; make someone else an owner first")

// SetRole changes a user's role, from their next request on.
func (s *Service) SetRole(ctx context.Context, account billing.AccountID, id billing.UserID, role billing.Role) error {
	ctx = txn.ForCustomers(ctx)
	return s.changeTeam(ctx, account, func(o *txn.Op, t billing.Team) error {
		u, err := t.User(id)
		if err := cmp.Or(err, checkRole(account, role)); err != nil || u.Role == role {
			return err
		}
		if err := checkOwnersUnchanged(o, u.Role, role); err != nil {
			return err
		}
		if err := leaveRole(o, t, u); err != nil {
			return err
		}
		return accounting.SetRole(o, u, role)
	})
}

// RemoveUser removes a user from a team, ends their sessions in it, and drops its mail that was queued for them. Their
// other accounts stay as they are.
func (s *Service) RemoveUser(ctx context.Context, account billing.AccountID, id billing.UserID) error {
	ctx = txn.ForCustomers(ctx)
	return s.changeTeam(ctx, account, func(o *txn.Op, t billing.Team) error {
		u, err := t.User(id)
		if err := cmp.Or(err, checkOwnersUnchanged(o, u.Role)); err != nil {
			return err
		}
		if err := leaveRole(o, t, u); err != nil {
			return err
		}
		if err := access.DeleteUser(o.Tx, id); err != nil {
			return err
		}
		if err := dropQueuedMail(o, u); err != nil {
			return err
		}
		return o.Audit("user.remove", account, string(u.Email), "%s", u.Role)
	})
}

// dropQueuedMail drops what is waiting to be mailed to a user who has left, unless their address is the account's contact.
func dropQueuedMail(o *txn.Op, u billing.User) error {
	if !u.IsStaff() {
		a, err := o.Account(u.Account)
		if err != nil || a.Email == u.Email {
			return err
		}
	}
	return outbox.DropUnsent(o.Tx, u.Account, u.Email)
}

// leaveRole prepares to demote or remove a user, and refuses if they are the last owner. It ends the invitations that
// they have sent or received, since either could restore their role.
func leaveRole(o *txn.Op, t billing.Team, u billing.User) error {
	if billing.IsLastOwner(t.Users, u) {
		return errLastOwner
	}
	if err := access.DeleteInvitationsBy(o.Tx, u.ID); err != nil {
		return err
	}
	return access.DeleteInvitations(o.Tx, u.Account, u.Email)
}
