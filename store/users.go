package store

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"time"

	"meterbook/billing"
	"meterbook/store/db"
	"meterbook/store/internal/access"
)

const setupLinkTime = 24 * time.Hour

// SetupLink returns a token that makes the first admin, or none if there is one already.
func (s *Store) SetupLink(ctx context.Context) (billing.Secret, error) {
	return write(ctx, s, func(o *op) (billing.Secret, error) {
		if staff, err := access.Users(o.Tx, ""); err != nil || len(staff) > 0 {
			return "", err
		}
		return access.Issue(o.Tx, access.Setup, 0, realTime().Add(setupLinkTime))
	})
}

// CheckSetupLink refuses a token that would not work.
func (s *Store) CheckSetupLink(ctx context.Context, token billing.Secret) error {
	ctx = forAnyone(ctx)
	return s.run(ctx, db.Read, func(o *op) error { return o.checkSetupLink(token) })
}

// Each start prints a new link; the first admin ends them all.
func (o *op) checkSetupLink(token billing.Secret) error {
	_, found, err := access.Holder(o.Tx, access.Setup, token, realTime())
	if err != nil {
		return err
	}
	if staff, err := access.Users(o.Tx, ""); err != nil || !found || len(staff) > 0 {
		return cmp.Or(err, error(errDeadLink))
	}
	return nil
}

// SetUp spends a setup link on the first admin, and signs them in.
func (s *Store) SetUp(ctx context.Context, token billing.Secret, email billing.Email, password string) (Session, error) {
	ctx = forAnyone(ctx)
	if err := s.CheckSetupLink(ctx, token); err != nil {
		return Session{}, err
	}
	u, hash, err := s.prepareUser(ctx, billing.User{Email: email, Role: billing.Owner}, password)
	if err != nil {
		return Session{}, err
	}
	return changeAccess(ctx, s, func(o *op) (Session, error) {
		if err := o.checkSetupLink(token); err != nil {
			return Session{}, err
		}
		o.actAs(u.Email)
		u, err := o.admitUser(u, hash)
		if err != nil {
			return Session{}, err
		}
		return o.startSession(u)
	})
}

// AddUser lets someone sign in with a password, to an account or, for none, as
// staff. The caller vouches for the address. If it is a user there already, this sets their password.
func (s *Store) AddUser(ctx context.Context, u billing.User, password string) (billing.User, error) {
	u, hash, err := s.prepareUser(ctx, u, password)
	if err != nil {
		return u, err
	}
	return changeAccess(ctx, s, func(o *op) (billing.User, error) { return o.admitUser(u, hash) })
}

func (s *Store) prepareUser(ctx context.Context, u billing.User, password string) (_ billing.User, _ access.PasswordHash, err error) {
	u.Email, err = billing.ParseEmail("email", string(u.Email))
	if err := cmp.Or(err, checkRole(u.Account, u.Role), access.CheckPassword(password)); err != nil {
		return u, "", err
	}
	credentials, err := s.credentials(ctx, u.Email)
	return u, credentials.Hash(password), err
}

func (o *op) admitUser(u billing.User, hash access.PasswordHash) (billing.User, error) {
	u, err := o.findOrAddUser(u)
	if err != nil {
		return u, err
	}
	return o.equip(u, way{proves: true, hash: hash})
}

func (o *op) findOrAddUser(u billing.User) (billing.User, error) {
	if existing, found, err := o.member(u.Account, u.Email); err != nil || found {
		return existing, err
	}
	u.CreatedAt = o.now
	if err := access.InsertUser(o.Tx, &u); err != nil {
		return u, err
	}
	return u, o.audit("user.add", u.Account, string(u.Email), "%s", u.Role)
}

func (o *op) member(account billing.AccountID, email billing.Email) (billing.User, bool, error) {
	users, err := access.Users(o.Tx, account)
	if i := indexByEmail(users, email); i >= 0 {
		return users[i], true, nil
	}
	return billing.User{}, false, err
}

// actAs is for whoever holds a link or has come from the provider: they are
// not the user whom the browser may be signed in as.
func (o *op) actAs(email billing.Email) { o.actor = Actor{Name: string(email)} }

// SetPreferences writes a user's language and time zone. Either may be empty.
func (s *Store) SetPreferences(ctx context.Context, u billing.User) error {
	if !u.OwnsPreferences() {
		return billing.Invalidf("", "a viewer's portal link cannot save preferences")
	}
	if !slices.Contains([]billing.Language{"", billing.English, billing.Chinese}, u.Language) {
		return billing.Invalidf("language", "must be en or zh")
	}
	if _, err := time.LoadLocation(u.Zone); err != nil || u.Zone == "Local" {
		return billing.Invalidf("zone", "is not a time zone like Asia/Shanghai")
	}
	return s.run(forAnyone(ctx), db.Write, func(o *op) error {
		if _, err := o.user(u.ID); err != nil {
			return err
		}
		return access.SavePreferences(o.Tx, u)
	})
}

// user returns a user, who must be of the actor's account.
func (o *op) user(id billing.UserID) (billing.User, error) {
	u, found, err := access.GetUser(o.Tx, id)
	if err == nil && (!found || !o.sees(u.Account)) {
		return billing.User{}, billing.Missing("user", fmt.Sprint(id))
	}
	return u, err
}
