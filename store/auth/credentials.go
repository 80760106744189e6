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

// An e-mail address belongs to the one sign-in that has verified it, and to nobody before that. A password that is set
// without verification opens only its own accounts: it neither blocks the address's real owner nor redirects them.

// credentialChange is new credentials for a user. A zero field leaves that credential as it is.
type credentialChange struct {
	verifiesEmail bool
	hash          access.PasswordHash
	subject       billing.Subject
}

// errAddressTaken is shown only to someone who has verified the address.
var errAddressTaken = billing.Invalidf("", "this e-mail address is already used by another account")

// setCredentials applies a change to a user's credentials, and ends their sessions, invitations and reset links.
func setCredentials(o *txn.Op, u billing.User, change credentialChange) (_ billing.User, err error) {
	if change.verifiesEmail && !u.Proved {
		err = verifyEmail(o, u)
	}
	if err == nil && change.hash != "" {
		err = setPassword(o, u, change.hash)
	}
	if err == nil && change.subject != "" {
		err = linkSubject(o, u, change.subject)
	}
	if err != nil {
		return u, err
	}
	u.Proved = u.Proved || change.verifiesEmail
	u.HasPassword = u.HasPassword || change.hash != ""
	u.Connected = u.Connected || change.subject != ""
	if err := access.RevokeTokens(o.Tx, u.SignIn()); err != nil {
		return u, err
	}
	if err := access.DeleteInvitations(o.Tx, u.Account, u.Email); err != nil {
		return u, err
	}
	return u, access.DeleteResets(o.Tx, u)
}

func setCredentialsAndSignIn(o *txn.Op, u billing.User, change credentialChange) (Session, error) {
	u, err := setCredentials(o, u, change)
	if err != nil {
		return Session{}, err
	}
	return startSession(o, u)
}

// verifiedUser returns the user who has verified an e-mail address.
func verifiedUser(o *txn.Op, email billing.Email) (billing.User, bool, error) {
	users, err := access.UsersByEmail(o.Tx, email)
	if len(users) == 0 || !users[0].Proved {
		return billing.User{}, false, err
	}
	return users[0], true, err
}

func verifyEmail(o *txn.Op, u billing.User) error {
	if _, taken, err := verifiedUser(o, u.Email); err != nil || taken {
		return cmp.Or(err, errAddressTaken)
	}
	return access.MarkEmailVerified(o.Tx, u.SignIn())
}

func setPassword(o *txn.Op, u billing.User, hash access.PasswordHash) error {
	others, err := access.FindCredentials(o.Tx, u.Email)
	isSame := func(c access.Credential) bool { return c.ID != u.SignIn() && c.Hash == hash }
	if err != nil || slices.ContainsFunc(others, isSame) {
		return cmp.Or(err, billing.Invalidf("password",
			"is already used for another account with this e-mail address; choose a different one"))
	}
	if err := access.SetPassword(o.Tx, u.SignIn(), hash); err != nil {
		return err
	}
	return auditAndNotifyUser(o, u, "user.set_password", notice.PasswordChanged, string(u.Role))
}

// linkSubject lets a user sign in as a subject of the OpenID Connect provider.
func linkSubject(o *txn.Op, u billing.User, subject billing.Subject) error {
	if other, found, err := access.FindBySubject(o.Tx, subject); err != nil || found && other.ID != u.SignIn() {
		return cmp.Or(err, errAddressTaken)
	}
	if err := access.LinkSubject(o.Tx, u.SignIn(), subject); err != nil {
		return err
	}
	return auditAndNotifyUser(o, u, "user.connect", notice.ProviderConnected, string(subject))
}

// forEachAccount calls do with the user that a sign-in has in each of its accounts.
func forEachAccount(o *txn.Op, u billing.User, do func(billing.User) error) error {
	all, err := access.Memberships(o.Tx, u.SignIn())
	for i := 0; i < len(all) && err == nil; i++ {
		err = do(all[i].User)
	}
	return err
}

// auditAndNotifyUser audits a change to a user's credentials in every account that they guard, and mails the user about
// it unless these are their first.
func auditAndNotifyUser(o *txn.Op, u billing.User, action billing.Action, kind notice.Kind, detail string) error {
	audit := func(m billing.User) error { return o.Audit(action, m.Account, string(m.Email), "%s", detail) }
	if err := forEachAccount(o, u, audit); err != nil || !u.SignsIn() {
		return err
	}
	return notifyUser(o, u, kind, u.Email)
}

// notifyUser mails a notice about an address to one user.
func notifyUser(o *txn.Op, u billing.User, kind notice.Kind, about billing.Email) error {
	if !o.Instance.Mail {
		return nil
	}
	language := u.Language
	if language == "" && !u.IsStaff() {
		a, err := o.Account(u.Account)
		if err != nil {
			return err
		}
		language = a.Language
	}
	n := notice.Notice{Account: u.Account, Kind: kind, At: o.Now, Facts: notice.Facts{Detail: string(about)}}
	if err := outbox.Insert(o.Tx, &n, ""); err != nil {
		return err
	}
	return outbox.Enqueue(o.Tx, notice.Delivery{
		Notice: n, Channel: notice.Email, Address: string(u.Email), Language: cmp.Or(language, billing.English),
		Zone: u.Zone,
	})
}
