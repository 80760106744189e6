// Package access stores who may do what: users, their sign-ins, and API keys.
package access

import (
	"meterbook/billing"
	"meterbook/store/db"
)

const userFields = `u.id, u.account_id, u.email, u.role, u.language, u.zone, u.password_hash IS NOT NULL,
	u.proved, u.identity IS NOT NULL, u.totp_secret IS NOT NULL, u.created_at`

func userColumns(u *billing.User) []any {
	return []any{
		&u.ID, &u.Account, &u.Email, &u.Role, &u.Language, &u.Zone, &u.HasPassword, &u.Proved, &u.Connected, &u.TwoStep,
		&u.CreatedAt,
	}
}

// InsertUser adds a user and sets the id, which stays zero if the address is taken.
func InsertUser(tx *db.Tx, u *billing.User) (err error) {
	u.ID, err = db.Value[billing.UserID](tx,
		`INSERT INTO users (account_id, email, role, language, created_at) VALUES ($1, $2, $3, $4, $5)
		ON CONFLICT DO NOTHING RETURNING id`, db.Null(u.Account), u.Email, u.Role, u.Language, u.CreatedAt)
	return err
}

func inTeam(account billing.AccountID) *db.Where {
	return new(db.Where).AndIf(account != "", `account_id = ?`, account).AndIf(account == "", `account_id IS NULL`)
}

// Users returns an account's users, or the staff for no account, oldest first.
func Users(tx *db.Tx, account billing.AccountID) ([]billing.User, error) {
	where := inTeam(account)
	return db.All(tx, userColumns, `SELECT `+userFields+` FROM users u`+where.String()+` ORDER BY id`, where.Args...)
}

// SavePreferences writes a user's language and time zone.
func SavePreferences(tx *db.Tx, u billing.User) error {
	return tx.Exec(`UPDATE users SET language = $2, zone = $3 WHERE id = $1`, u.ID, u.Language, u.Zone)
}

// GetUser returns a user.
func GetUser(tx *db.Tx, id billing.UserID) (billing.User, bool, error) {
	return db.One(tx, userColumns, `SELECT `+userFields+` FROM users u WHERE id = $1`, id)
}

// UsersByEmail returns the users who have an address: first the one who has verified it, then the oldest.
func UsersByEmail(tx *db.Tx, email billing.Email) ([]billing.User, error) {
	return db.All(tx, userColumns, `SELECT `+userFields+` FROM users u WHERE email = $1 ORDER BY proved DESC, id`, email)
}

// SetRole writes a user's role.
func SetRole(tx *db.Tx, id billing.UserID, role billing.Role) error {
	return tx.Exec(`UPDATE users SET role = $2 WHERE id = $1`, id, role)
}

// SetEmail changes a user's address, and marks it as unverified.
func SetEmail(tx *db.Tx, id billing.UserID, email billing.Email) error {
	return tx.Exec(`UPDATE users SET email = $2, proved = FALSE WHERE id = $1`, id, email)
}

// DeleteUser deletes a user, with their sessions, links and codes.
func DeleteUser(tx *db.Tx, id billing.UserID) error {
	return tx.Exec(`DELETE FROM users WHERE id = $1`, id)
}

// MarkEmailVerified records that a user has verified their address.
func MarkEmailVerified(tx *db.Tx, id billing.UserID) error {
	return tx.Exec(`UPDATE users SET proved = TRUE WHERE id = $1`, id)
}

// FindBySubject returns the user who is linked to a subject of the OpenID Connect provider.
func FindBySubject(tx *db.Tx, subject billing.Subject) (billing.User, bool, error) {
	return db.One(tx, userColumns, `SELECT `+userFields+` FROM users u WHERE identity = $1`, subject)
}

// LinkSubject links a user to a subject of the OpenID Connect provider.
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
