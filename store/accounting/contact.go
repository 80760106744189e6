package accounting

import (
	"meterbook/billing"
	"meterbook/store/internal/access"
	"meterbook/store/internal/outbox"
	"meterbook/store/internal/txn"
)

// changeContact follows a change of an account's address. The old one may be a typing mistake, so it keeps
// nothing that it had only by being the contact: not the first owner, an invitation, or mail that is waiting.
func changeContact(o *txn.Op, account billing.AccountID, from, to billing.Email) error {
	users, err := access.Users(o.Tx, account)
	if err != nil || from == to {
		return err
	}
	if i := billing.IndexByEmail(users, from); i >= 0 {
		if users[i].SignsIn() {
			return nil // It is a real user's, who stays.
		}
		if err := moveFirstOwner(o, users, users[i], to); err != nil {
			return err
		}
	}
	if err := access.DeleteInvitations(o.Tx, account, from); err != nil {
		return err
	}
	return outbox.Redirect(o.Tx, account, from, to)
}

// moveFirstOwner gives a user who never signed in a new address. If another user has it, that one takes their place.
func moveFirstOwner(o *txn.Op, users []billing.User, first billing.User, to billing.Email) error {
	if err := access.DeleteResets(o.Tx, first); err != nil {
		return err
	}
	if err := o.Audit("user.change_email", first.Account, string(to), "was %s", first.Email); err != nil {
		return err
	}
	i := billing.IndexByEmail(users, to)
	if i < 0 {
		return access.SetEmail(o.Tx, first.ID, to)
	}
	if billing.IsLastOwner(users, first) {
		if err := SetRole(o, users[i], billing.Owner); err != nil {
			return err
		}
	}
	return access.DeleteUser(o.Tx, first.ID)
}

func SetRole(o *txn.Op, u billing.User, role billing.Role) error {
	if err := access.SetRole(o.Tx, u.ID, role); err != nil {
		return err
	}
	return o.Audit("user.set_role", u.Account, string(u.Email), "%s to %s", u.Role, role)
}
