// Package access stores who may do what: users, their sign-ins, and API keys.
package access

import (
	"meterbook/billing"
	"meterbook/store/db"
)

// A query on users calls the user u, and the one who holds their credentials s.
const (
	userFields = `u.id, u.account_id, u.email, u.role, u.language, u.zone, s.password_hash IS NOT NULL,
	s.proved, s.identity IS NOT NULL, s.totp_secret IS NOT NULL, u.created_at, u.sign_in_id`
	joinSignIn  = ` JOIN users s ON s.id = COALESCE(u.sign_in_id, u.id)`
	fromUsers   = ` FROM users u` + joinSignIn
	selectUsers = `SELECT ` + userFields + fromUsers
)

func userColumns(u *billing.User) []any {
	return []any{
		&u.ID, &u.Account, &u.Email, &u.Role, &u.Language, &u.Zone, &u.HasPassword, &u.Proved, &u.Connected, &u.TwoStep,
		&u.CreatedAt, &u.SignInID,
	}
}

// InsertUser adds a user and sets the id, which stays zero if the address is taken.
func InsertUser(tx *db.Tx, u *billing.User) (err error) {
	u.ID, err = db.Value[billing.UserID](tx,
		`INSERT INTO users (id, account_id, email, role, language, created_at)
		VALUES (`+tx.NextID("users")+`, $1, $2, $3, $4, $5)
		ON CONFLICT DO NOTHING RETURNING id`, db.Null(u.Account), u.Email, u.Role, u.Language, u.CreatedAt)
	return err
}

func inTeam(column string, account billing.AccountID) *db.Where {
	return new(db.Where).AndIf(account != "", column+` = ?`, account).AndIf(account == "", column+` IS NULL`)
}

// Users returns an account's users, or the staff for no account, oldest first.
func Users(tx *db.Tx, account billing.AccountID) ([]billing.User, error) {
	where := inTeam("u.account_id", account)
	return db.All(tx, userColumns, selectUsers+where.String()+` ORDER BY u.id`, where.Args...)
}

// SavePreferences writes a user's language and time zone.
func SavePreferences(tx *db.Tx, u billing.User) error {
	return tx.Exec(`UPDATE users SET language = $2, zone = $3 WHERE id = $1`, u.ID, u.Language, u.Zone)
}

// GetUser returns a user.
func GetUser(tx *db.Tx, id billing.UserID) (billing.User, bool, error) {
	return db.One(tx, userColumns, selectUsers+` WHERE u.id = $1`, id)
}

// UsersByEmail returns the users who have an address: first those whose sign-in has verified it, then the oldest.
func UsersByEmail(tx *db.Tx, email billing.Email) ([]billing.User, error) {
	return db.All(tx, userColumns, selectUsers+` WHERE u.email = $1 ORDER BY s.proved DESC, u.id`, email)
}

// SetRole writes a user's role.
func SetRole(tx *db.Tx, id billing.UserID, role billing.Role) error {
	return tx.Exec(`UPDATE users SET role = $2 WHERE id = $1`, id, role)
}

// SetEmail changes the address of a sign-in's users, and marks it as unverified.
func SetEmail(tx *db.Tx, signIn billing.UserID, email billing.Email) error {
	return tx.Exec(`UPDATE users SET email = $2, proved = FALSE WHERE id IN `+usersOfSignIn, signIn, email)
}

// DeleteUser deletes a user, with their sessions and links. Their credentials go too, unless others share them.
func DeleteUser(tx *db.Tx, id billing.UserID) error {
	if err := handOverSignIn(tx, id); err != nil {
		return err
	}
	return tx.Exec(`DELETE FROM users WHERE id = $1`, id)
}

// MarkEmailVerified records that a sign-in has verified their address.
func MarkEmailVerified(tx *db.Tx, id billing.UserID) error {
	return tx.Exec(`UPDATE users SET proved = TRUE WHERE id = $1`, id)
}

// FindBySubject returns the user who is linked to a subject of the OpenID Connect provider.
func FindBySubject(tx *db.Tx, subject billing.Subject) (billing.User, bool, error) {
	return db.One(tx, userColumns, selectUsers+` WHERE u.identity = $1`, subject)
}

// LinkSubject links a sign-in to a subject of the OpenID Connect provider.
func LinkSubject(tx *db.Tx, id billing.UserID, subject billing.Subject) error {
	return tx.Exec(`UPDATE users SET identity = $2 WHERE id = $1`, id, subject)
}

// UnlinkAllSubjects removes every link to the provider, since another provider may give the same
// subjects to other people.
func UnlinkAllSubjects(tx *db.Tx) error {
	if err := tx.Exec(`DELETE FROM links WHERE identity <> ''`); err != nil {
		return err
	}
	return tx.Exec(`UPDATE users SET identity = NULL WHERE identity IS NOT NULL`)
}
