package accounting

import (
	"meterbook/billing"
	"meterbook/billing/notice"
	"meterbook/store/internal/access"
	"meterbook/store/internal/outbox"
	"meterbook/store/internal/txn"
)

// changeContact applies a change of an account's e-mail address. The old address may be a typing mistake, so it loses
// what it had only by being the contact: the first owner, invitations and unsent mail.
func changeContact(o *txn.Op, account billing.AccountID, from, to billing.Email) error {
	users, err := access.Users(o.Tx, account)
	if err != nil || from == to {
		return err
	}
	if i := billing.IndexByEmail(users, from); i >= 0 {
		if users[i].SignsIn() {
			return nil // The address belongs to an active user, who keeps it.
		}
		if o.Actor.PortalLink {
			return billing.Invalidf("email", "cannot be changed through a portal link, because the owner would sign in "+
				"with it; set up sign-in with the current address first, or ask support")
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

// mailFormerContact tells an account's old address that a customer has replaced it. A correction by the staff or the
// API is not mailed, since the old address may be a stranger's.
func mailFormerContact(o *txn.Op, before billing.Account, to billing.Email) error {
	if before.Email == to || !o.Actor.IsCustomer() || !o.Instance.Mail {
		return nil
	}
	n := notice.Notice{Account: before.ID, Kind: notice.ContactChanged, At: o.Now, Facts: notice.Facts{Detail: string(to)}}
	if err := outbox.Insert(o.Tx, &n, ""); err != nil {
		return err
	}
	return outbox.Enqueue(o.Tx, notice.Delivery{
		Notice: n, Channel: notice.Email, Address: string(before.Email), Language: before.Language,
	})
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

// SetRole changes a user's role inside another operation's transaction, and records that in the audit log.
func SetRole(o *txn.Op, u billing.User, role billing.Role) error {
	if err := access.SetRole(o.Tx, u.ID, role); err != nil {
		return err
	}
	return o.Audit("user.set_role", u.Account, string(u.Email), "%s to %s", u.Role, role)
}
