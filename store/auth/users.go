package auth

import (
	"cmp"
	"context"
	"fmt"
	"time"

	"meterbook/billing"
	"meterbook/store/db"
	"meterbook/store/internal/access"
	"meterbook/store/internal/txn"
)

// AddUser lets someone sign in with a password, to an account or, for none, as
// staff. The caller vouches for the address. If it is a user there already, this sets their password.
func (s *Service) AddUser(ctx context.Context, u billing.User, password string) (billing.User, error) {
	u, hash, err := s.prepareUser(ctx, u, password)
	if err != nil {
		return u, err
	}
	return txn.WriteWithAccessLock(ctx, s.db, func(o *txn.Op) (billing.User, error) {
		return addUserWithPassword(o, u, hash)
	})
}

func (s *Service) prepareUser(
	ctx context.Context, u billing.User, password string,
) (_ billing.User, _ access.PasswordHash, err error) {
	u.Email, err = billing.ParseEmail("email", string(u.Email))
	if err := cmp.Or(err, checkRole(u.Account, u.Role), access.CheckPassword(password)); err != nil {
		return u, "", err
	}
	credentials, err := s.loadCredentials(ctx, u.Email)
	return u, credentials.Hash(password), err
}

func addUserWithPassword(o *txn.Op, u billing.User, hash access.PasswordHash) (billing.User, error) {
	u, err := findOrAddUser(o, u)
	if err != nil {
		return u, err
	}
	return setCredentials(o, u, credentialChange{verifiesEmail: true, hash: hash})
}

func findOrAddUser(o *txn.Op, u billing.User) (billing.User, error) {
	if err := checkOpen(o, u.Account); err != nil {
		return u, err
	}
	if existing, found, err := findUserInTeam(o, u.Account, u.Email); err != nil || found {
		return existing, err
	}
	u.CreatedAt = o.Now
	if err := access.InsertUser(o.Tx, &u); err != nil {
		return u, err
	}
	return u, o.Audit("user.add", u.Account, string(u.Email), "%s", u.Role)
}

func findUserInTeam(o *txn.Op, account billing.AccountID, email billing.Email) (billing.User, bool, error) {
	users, err := access.Users(o.Tx, account)
	if i := billing.IndexByEmail(users, email); i >= 0 {
		return users[i], true, nil
	}
	return billing.User{}, false, err
}

// actAs makes the holder of a link or an identity the operation's actor. The browser may be signed in as someone else.
func actAs(o *txn.Op, email billing.Email) { o.Actor = txn.Actor{Name: string(email)} }

// SetPreferences writes a user's language and time zone, in all their accounts. Either may be empty.
func (s *Service) SetPreferences(ctx context.Context, u billing.User) error {
	if !u.OwnsPreferences() {
		return billing.Invalidf("", "this portal link cannot save preferences")
	}
	if _, err := time.LoadLocation(u.Zone); err != nil || u.Zone == "Local" {
		return billing.Invalidf("zone", "must be a time zone like Asia/Shanghai")
	}
	return s.db.Transact(txn.ForAnyone(ctx), db.Write, func(o *txn.Op) error {
		if err := billing.CheckLanguage(cmp.Or(u.Language, billing.English), o.Languages); err != nil {
			return err
		}
		stored, err := visibleUser(o, u.ID)
		if err != nil {
			return err
		}
		if u.PortalLink != "" { // A link reaches no other account.
			return access.SavePreferences(o.Tx, u)
		}
		return forEachAccount(o, stored, func(m billing.User) error {
			m.Language, m.Zone = u.Language, u.Zone
			return access.SavePreferences(o.Tx, m)
		})
	})
}

// visibleUser returns a user, who must be of the actor's account.
func visibleUser(o *txn.Op, id billing.UserID) (billing.User, error) {
	u, found, err := access.GetUser(o.Tx, id)
	if err == nil && (!found || !o.CanSee(u.Account)) {
		return billing.User{}, billing.Missing("user", fmt.Sprint(id))
	}
	return u, err
}
