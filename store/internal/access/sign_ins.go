package access

import (
	"time"

	"meterbook/billing"
	"meterbook/store/db"
)

// A sign-in is an address with its credentials. One user's row holds them, and its id is the sign-in's. The users who
// share them in other accounts point to that row, and have none of their own.

// usersOfSignIn lists the ids of the users of the sign-in $1.
const usersOfSignIn = `(SELECT id FROM users WHERE id = $1 OR sign_in_id = $1)`

// Memberships returns a sign-in's users with the names of their accounts, in the order of the names.
func Memberships(tx *db.Tx, signIn billing.UserID) ([]billing.Membership, error) {
	return memberships(tx, signIn, "")
}

// OpenMemberships is Memberships without the closed accounts.
func OpenMemberships(tx *db.Tx, signIn billing.UserID) ([]billing.Membership, error) {
	return memberships(tx, signIn, ` AND a.closed_at IS NULL`)
}

func memberships(tx *db.Tx, signIn billing.UserID, condition string) ([]billing.Membership, error) {
	return db.All(tx, func(m *billing.Membership) []any { return append(userColumns(&m.User), &m.Name) },
		`SELECT `+userFields+`, a.name`+fromUsers+` LEFT JOIN accounts a ON a.id = u.account_id
		WHERE u.id IN `+usersOfSignIn+condition+` ORDER BY LOWER(a.name), u.id`, signIn)
}

// LastOpened returns the user in the account that a sign-in last switched to, or else its oldest. Closed accounts
// come last.
func LastOpened(tx *db.Tx, signIn billing.UserID) (billing.User, error) {
	u, _, err := db.One(tx, userColumns,
		selectUsers+` WHERE u.id IN `+usersOfSignIn+` ORDER BY `+inClosedAccount+`, u.opened_at DESC, u.id LIMIT 1`, signIn)
	return u, err
}

// ShareSignIn gives the users of a sign-in, which has at most a password, the credentials and preferences of another.
// It ends their sessions, portal links and reset links, which were made when they opened less.
func ShareSignIn(tx *db.Tx, id billing.UserID, with billing.User) error {
	if err := RevokeTokens(tx, id); err != nil {
		return err
	}
	if err := DeleteResets(tx, billing.User{ID: id}); err != nil {
		return err
	}
	return tx.Exec(`UPDATE users SET sign_in_id = $2, password_hash = NULL, language = $3, zone = $4
		WHERE id IN `+usersOfSignIn, id, with.SignIn(), with.Language, with.Zone)
}

// MoveSession makes a session act as another user of its sign-in.
func MoveSession(tx *db.Tx, session billing.Secret, to billing.UserID, now time.Time) error {
	if err := tx.Exec(`UPDATE users SET opened_at = $2 WHERE id = $1`, to, now); err != nil {
		return err
	}
	return tx.Exec(`UPDATE tokens SET user_id = $2 WHERE hash = $1`, digest(session), to)
}

// handOverSignIn moves the credentials that a user holds to the oldest of those who share them, if anyone does.
func handOverSignIn(tx *db.Tx, from billing.UserID) error {
	heir, err := db.Value[billing.UserID](tx, `SELECT MIN(id) FROM users WHERE sign_in_id = $1`, from)
	if err != nil || heir == 0 {
		return err
	}
	// These two are unique, so the old row must give them up first.
	var proved bool
	var subject billing.Subject
	if _, _, err := db.One(tx, func(*struct{}) []any { return []any{&proved, &subject} },
		`SELECT proved, identity FROM users WHERE id = $1`, from); err != nil {
		return err
	}
	if err := tx.Exec(`UPDATE users SET proved = FALSE, identity = NULL WHERE id = $1`, from); err != nil {
		return err
	}
	if err := tx.Exec(`UPDATE users SET sign_in_id = NULL, proved = $3, identity = $4,
		(password_hash, totp_secret, totp_step) = (SELECT password_hash, totp_secret, totp_step FROM users WHERE id = $1)
		WHERE id = $2`, from, heir, proved, db.Null(subject)); err != nil {
		return err
	}
	if err := tx.Exec(`UPDATE recovery_codes SET user_id = $2 WHERE user_id = $1`, from, heir); err != nil {
		return err
	}
	return tx.Exec(`UPDATE users SET sign_in_id = $2 WHERE sign_in_id = $1`, from, heir)
}
