// Package access stores who may do what: users, their sign-ins, and API keys.
package access

import (
	"meterbook/billing"
	"meterbook/store/db"
)

const userFields = `u.id, u.account_id, u.email, u.role, u.language, u.zone, u.password_hash IS NOT NULL, u.created_at`

func userColumns(u *billing.User) []any {
	return []any{&u.ID, &u.Account, &u.Email, &u.Role, &u.Language, &u.Zone, &u.HasPassword, &u.CreatedAt}
}

// InsertUser adds a user and sets the id, which stays zero if the address is taken.
func InsertUser(tx *db.Tx, u *billing.User) (err error) {
	u.ID, err = db.Value[billing.UserID](tx, `INSERT INTO users (account_id, email, role, language, created_at) VALUES ($1, $2, $3, $4, $5)
		ON CONFLICT DO NOTHING RETURNING id`, db.Null(u.Account), u.Email, u.Role, u.Language, u.CreatedAt)
	return err
}

// Users returns an account's users, or the staff for no account, oldest first.
func Users(tx *db.Tx, account billing.AccountID) ([]billing.User, error) {
	where := new(db.Where).AndIf(account != "", `account_id = ?`, account).AndIf(account == "", `account_id IS NULL`)
	return db.All(tx, userColumns, `SELECT `+userFields+` FROM users u`+where.String()+` ORDER BY id`, where.Args...)
}

// SavePreferences writes a user's language and time zone.
func SavePreferences(tx *db.Tx, u billing.User) error {
	return tx.Exec(`UPDATE users SET language = $2, zone = $3 WHERE id = $1`, u.ID, u.Language, u.Zone)
}

// Credentials are a user who has a password, and its hash.
type Credentials struct {
	billing.User
	Hash PasswordHash
}

// FindCredentials returns those of the user who signs in with an address.
func FindCredentials(tx *db.Tx, email billing.Email) (Credentials, bool, error) {
	return db.One(tx, func(c *Credentials) []any { return append(userColumns(&c.User), &c.Hash) },
		`SELECT `+userFields+`, password_hash FROM users u WHERE email = $1 AND password_hash IS NOT NULL`, email)
}

// SetPassword writes a user's password.
func SetPassword(tx *db.Tx, id billing.UserID, hash PasswordHash) error {
	return tx.Exec(`UPDATE users SET password_hash = $2 WHERE id = $1`, id, hash)
}
