package store

import (
	"cmp"
	"context"
	"slices"
	"time"

	"meterbook/billing"
	"meterbook/store/access"
	"meterbook/store/db"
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
	if err := s.CheckSetupLink(ctx, token); err != nil {
		return Session{}, err
	}
	hash, err := access.HashPassword(password)
	if err != nil {
		return Session{}, err
	}
	return answer(ctx, s, db.WriteAlone, func(o *op) (Session, error) {
		if err := o.checkSetupLink(token); err != nil {
			return Session{}, err
		}
		u, err := o.admitUser(billing.User{Email: email, Role: billing.Owner}, hash)
		if err != nil {
			return Session{}, err
		}
		return o.startSession(u)
	})
}

// AddUser lets someone sign in with a password, to an account or, for none, as
// staff. If the address is a user there already, it sets their password.
func (s *Store) AddUser(ctx context.Context, u billing.User, password string) (billing.User, error) {
	hash, err := access.HashPassword(password)
	if err != nil {
		return u, err
	}
	return answer(ctx, s, db.WriteAlone, func(o *op) (billing.User, error) { return o.admitUser(u, hash) })
}

func (o *op) admitUser(u billing.User, hash access.PasswordHash) (_ billing.User, err error) {
	if u.Email, err = billing.ParseEmail("email", string(u.Email)); err != nil {
		return u, err
	}
	others, err := access.Users(o.Tx, u.Account)
	if u.CreatedAt = o.now; err != nil {
		return u, err
	}
	if i := slices.IndexFunc(others, func(other billing.User) bool { return other.Email == u.Email }); i >= 0 {
		u = others[i]
	} else if err := access.InsertUser(o.Tx, &u); err != nil {
		return u, err
	}
	u.HasPassword = true
	return u, o.setPassword(u, hash)
}

// setPassword also ends the user's sign-ins and links.
func (o *op) setPassword(u billing.User, hash access.PasswordHash) error {
	if other, found, err := access.FindCredentials(o.Tx, u.Email); err != nil || found && other.ID != u.ID {
		return cmp.Or(err, billing.Invalidf("email", "signs in to another account already"))
	}
	if err := access.SetPassword(o.Tx, u.ID, hash); err != nil {
		return err
	}
	if err := access.RevokeTokens(o.Tx, u.ID); err != nil {
		return err
	}
	return o.audit("user.set_password", u.Account, string(u.Email), "%s", u.Role)
}

// SetPreferences writes a user's language and time zone. Either may be empty.
func (s *Store) SetPreferences(ctx context.Context, u billing.User) error {
	if !slices.Contains([]billing.Language{"", billing.English, billing.Chinese}, u.Language) {
		return billing.Invalidf("language", "must be en or zh")
	}
	if _, err := time.LoadLocation(u.Zone); err != nil || u.Zone == "Local" {
		return billing.Invalidf("zone", "is not a time zone like Asia/Shanghai")
	}
	return s.run(ctx, db.Write, func(o *op) error { return access.SavePreferences(o.Tx, u) })
}
