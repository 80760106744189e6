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

const setupLinkTime = 24 * time.Hour

// SetupLink returns a token that makes the first admin, or none if there is one already.
func (s *Service) SetupLink(ctx context.Context) (billing.Secret, error) {
	return txn.Write(ctx, s.db, func(o *txn.Op) (billing.Secret, error) {
		if staff, err := access.Users(o.Tx, ""); err != nil || len(staff) > 0 {
			return "", err
		}
		return access.IssueToken(o.Tx, access.Setup, 0, txn.RealTime().Add(setupLinkTime))
	})
}

// CheckSetupLink refuses a token that would not work.
func (s *Service) CheckSetupLink(ctx context.Context, token billing.Secret) error {
	ctx = txn.ForAnyone(ctx)
	return s.db.Transact(ctx, db.Read, func(o *txn.Op) error { return checkSetupLink(o, token) })
}

// Each start prints a new link; the first admin ends them all.
func checkSetupLink(o *txn.Op, token billing.Secret) error {
	_, found, err := access.FindTokenUser(o.Tx, access.Setup, token, txn.RealTime())
	if err != nil {
		return err
	}
	if staff, err := access.Users(o.Tx, ""); err != nil || !found || len(staff) > 0 {
		return cmp.Or(err, error(errDeadLink))
	}
	return nil
}

// SetUp spends a setup link on the first admin, and signs them in.
func (s *Service) SetUp(ctx context.Context, token billing.Secret, email billing.Email, password string) (Session, error) {
	ctx = txn.ForAnyone(ctx)
	if err := s.CheckSetupLink(ctx, token); err != nil {
		return Session{}, err
	}
	u, hash, err := s.prepareUser(ctx, billing.User{Email: email, Role: billing.Owner}, password)
	if err != nil {
		return Session{}, err
	}
	return txn.WriteWithAccessLock(ctx, s.db, func(o *txn.Op) (Session, error) {
		if err := checkSetupLink(o, token); err != nil {
			return Session{}, err
		}
		actAs(o, u.Email)
		u, err := admitUser(o, u, hash)
		if err != nil {
			return Session{}, err
		}
		return startSession(o, u)
	})
}

// AddUser lets someone sign in with a password, to an account or, for none, as
// staff. The caller vouches for the address. If it is a user there already, this sets their password.
func (s *Service) AddUser(ctx context.Context, u billing.User, password string) (billing.User, error) {
	u, hash, err := s.prepareUser(ctx, u, password)
	if err != nil {
		return u, err
	}
	return txn.WriteWithAccessLock(ctx, s.db, func(o *txn.Op) (billing.User, error) { return admitUser(o, u, hash) })
}

func (s *Service) prepareUser(ctx context.Context, u billing.User, password string) (_ billing.User, _ access.PasswordHash, err error) {
	u.Email, err = billing.ParseEmail("email", string(u.Email))
	if err := cmp.Or(err, checkRole(u.Account, u.Role), access.CheckPassword(password)); err != nil {
		return u, "", err
	}
	credentials, err := s.credentials(ctx, u.Email)
	return u, credentials.Hash(password), err
}

func admitUser(o *txn.Op, u billing.User, hash access.PasswordHash) (billing.User, error) {
	u, err := findOrAddUser(o, u)
	if err != nil {
		return u, err
	}
	return equip(o, u, way{proves: true, hash: hash})
}

func findOrAddUser(o *txn.Op, u billing.User) (billing.User, error) {
	if existing, found, err := member(o, u.Account, u.Email); err != nil || found {
		return existing, err
	}
	u.CreatedAt = o.Now
	if err := access.InsertUser(o.Tx, &u); err != nil {
		return u, err
	}
	return u, o.Audit("user.add", u.Account, string(u.Email), "%s", u.Role)
}

func member(o *txn.Op, account billing.AccountID, email billing.Email) (billing.User, bool, error) {
	users, err := access.Users(o.Tx, account)
	if i := billing.IndexByEmail(users, email); i >= 0 {
		return users[i], true, nil
	}
	return billing.User{}, false, err
}

// actAs is for whoever holds a link or has come from the provider: they are
// not the user whom the browser may be signed in as.
func actAs(o *txn.Op, email billing.Email) { o.Actor = txn.Actor{Name: string(email)} }

// SetPreferences writes a user's language and time zone. Either may be empty.
func (s *Service) SetPreferences(ctx context.Context, u billing.User) error {
	if !u.OwnsPreferences() {
		return billing.Invalidf("", "a viewer's portal link cannot save preferences")
	}
	if _, err := time.LoadLocation(u.Zone); err != nil || u.Zone == "Local" {
		return billing.Invalidf("zone", "must be a time zone like Asia/Shanghai")
	}
	return s.db.Transact(txn.ForAnyone(ctx), db.Write, func(o *txn.Op) error {
		if err := billing.CheckLanguage(cmp.Or(u.Language, billing.English), o.Languages); err != nil {
			return err
		}
		if _, err := user(o, u.ID); err != nil {
			return err
		}
		return access.SavePreferences(o.Tx, u)
	})
}

// user returns a user, who must be of the actor's account.
func user(o *txn.Op, id billing.UserID) (billing.User, error) {
	u, found, err := access.GetUser(o.Tx, id)
	if err == nil && (!found || !o.CanSee(u.Account)) {
		return billing.User{}, billing.Missing("user", fmt.Sprint(id))
	}
	return u, err
}
