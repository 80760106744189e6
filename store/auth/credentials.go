package auth

import (
	"cmp"
	"slices"

	"meterbook/billing"
	"meterbook/billing/notice"
	"meterbook/store/internal/access"
	"meterbook/store/internal/outbox"
	"meterbook/store/internal/txn"
)

// An address belongs to the one user who has proved it, and to nobody before
// that. A password set without proof opens its own account and claims nothing:
// it neither stands in the way of the address's owner, nor leads them anywhere.

// way is a new way for a user to sign in. What is zero stays as it was.
type way struct {
	proves  bool
	hash    access.PasswordHash
	subject billing.Subject
}

// errAddressTaken is shown only to someone who has proved the address.
var errAddressTaken = billing.Invalidf("", "this e-mail address is already used by another account")

// equip also ends the user's sign-ins and links.
func equip(o *txn.Op, u billing.User, w way) (_ billing.User, err error) {
	if w.proves && !u.Proved {
		err = prove(o, u)
	}
	if err == nil && w.hash != "" {
		err = setPassword(o, u, w.hash)
	}
	if err == nil && w.subject != "" {
		err = connect(o, u, w.subject)
	}
	if err != nil {
		return u, err
	}
	u.Proved, u.HasPassword, u.Connected = u.Proved || w.proves, u.HasPassword || w.hash != "", u.Connected || w.subject != ""
	if err := access.RevokeTokens(o.Tx, u.ID); err != nil {
		return u, err
	}
	if err := access.DeleteInvitations(o.Tx, u.Account, u.Email); err != nil {
		return u, err
	}
	return u, access.DeleteResets(o.Tx, u)
}

func equipAndStart(o *txn.Op, u billing.User, w way) (Session, error) {
	u, err := equip(o, u, w)
	if err != nil {
		return Session{}, err
	}
	return startSession(o, u)
}

// holder returns the user who has proved an address.
func holder(o *txn.Op, email billing.Email) (billing.User, bool, error) {
	users, err := access.UsersByEmail(o.Tx, email)
	if len(users) == 0 || !users[0].Proved {
		return billing.User{}, false, err
	}
	return users[0], true, err
}

func prove(o *txn.Op, u billing.User) error {
	if _, taken, err := holder(o, u.Email); err != nil || taken {
		return cmp.Or(err, errAddressTaken)
	}
	return access.MarkEmailVerified(o.Tx, u.ID)
}

func setPassword(o *txn.Op, u billing.User, hash access.PasswordHash) error {
	others, err := access.FindCredentials(o.Tx, u.Email)
	if err != nil || slices.ContainsFunc(others, func(c access.Credential) bool { return c.ID != u.ID && c.Hash == hash }) {
		return cmp.Or(err, billing.Invalidf("password", "is already used for another account with this e-mail address; choose a different one"))
	}
	if err := access.SetPassword(o.Tx, u.ID, hash); err != nil {
		return err
	}
	return credentialsChanged(o, u, "user.set_password", notice.PasswordChanged, string(u.Role))
}

func connect(o *txn.Op, u billing.User, subject billing.Subject) error {
	if other, found, err := access.FindBySubject(o.Tx, subject); err != nil || found && other.ID != u.ID {
		return cmp.Or(err, errAddressTaken)
	}
	if err := access.LinkSubject(o.Tx, u.ID, subject); err != nil {
		return err
	}
	return credentialsChanged(o, u, "user.connect", notice.ProviderConnected, string(subject))
}

// credentialsChanged audits a change to how a user signs in, and mails them about it unless it is their first way in.
func credentialsChanged(o *txn.Op, u billing.User, action billing.Action, kind notice.Kind, detail string) error {
	if err := o.Audit(action, u.Account, string(u.Email), "%s", detail); err != nil || !u.SignsIn() || !o.Instance.Mail {
		return err
	}
	language := u.Language
	if language == "" && !u.IsStaff() {
		a, err := o.Account(u.Account)
		if err != nil {
			return err
		}
		language = a.Language
	}
	n := notice.Notice{Account: u.Account, Kind: kind, At: o.Now, Facts: notice.Facts{Detail: string(u.Email)}}
	if err := outbox.Insert(o.Tx, &n, ""); err != nil {
		return err
	}
	return outbox.Enqueue(o.Tx, notice.Delivery{
		Notice: n, Channel: notice.Email, Address: string(u.Email), Language: cmp.Or(language, billing.English), Zone: u.Zone,
	})
}
