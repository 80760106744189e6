package store

import (
	"slices"

	"meterbook/billing"
	"meterbook/store/internal/access"
	"meterbook/store/internal/outbox"
)

// changeContact follows a change of an account's address. The old one may be a typing mistake, so it keeps
// nothing that it had only by being the contact: not the first owner, an invitation, or mail that is waiting.
func (o *op) changeContact(account billing.AccountID, from, to billing.Email) error {
	users, err := access.Users(o.Tx, account)
	if err != nil || from == to {
		return err
	}
	if i := indexByEmail(users, from); i >= 0 {
		if users[i].SignsIn() {
			return nil // It is a real user's, who stays.
		}
		if err := o.moveFirstOwner(users, users[i], to); err != nil {
			return err
		}
	}
	if err := access.DeleteInvitations(o.Tx, account, from); err != nil {
		return err
	}
	return outbox.Readdress(o.Tx, account, from, to)
}

// moveFirstOwner gives a user who never signed in a new address. If another user has it, that one takes their place.
func (o *op) moveFirstOwner(users []billing.User, first billing.User, to billing.Email) error {
	if err := access.DeleteResets(o.Tx, first); err != nil {
		return err
	}
	if err := o.audit("user.change_email", first.Account, string(to), "was %s", first.Email); err != nil {
		return err
	}
	i := indexByEmail(users, to)
	if i < 0 {
		return access.SetEmail(o.Tx, first.ID, to)
	}
	if isLastOwner(users, first) {
		if err := o.setRole(users[i], billing.Owner); err != nil {
			return err
		}
	}
	return access.DeleteUser(o.Tx, first.ID)
}

func indexByEmail(users []billing.User, email billing.Email) int {
	return slices.IndexFunc(users, func(u billing.User) bool { return u.Email == email })
}

// stopMail drops what is waiting to be mailed to a user who has left, unless their address is the account's contact.
func (o *op) stopMail(u billing.User) error {
	if !u.IsStaff() {
		a, err := o.account(u.Account)
		if err != nil || a.Email == u.Email {
			return err
		}
	}
	return outbox.DropUnsent(o.Tx, u.Account, u.Email)
}
