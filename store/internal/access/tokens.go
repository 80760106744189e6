package access

import (
	"crypto/rand"
	"crypto/sha256"
	"encoding/hex"
	"time"

	"meterbook/billing"
	"meterbook/store/db"
)

// Purpose keeps a token for one thing from being used for another.
type Purpose string

// The purposes of tokens.
const (
	Session    Purpose = "session"
	PortalLink Purpose = "portal_link"
	Setup      Purpose = "setup"
	SecondStep Purpose = "second_step" // Half a sign-in, which waits for a code.
)

// digest needs no salt or stretching: every secret here has 80 random bits or more.
func digest(secret billing.Secret) string {
	sum := sha256.Sum256([]byte(secret))
	return hex.EncodeToString(sum[:])
}

// IssueToken stores a new token, for a user or for nobody.
func IssueToken(tx *db.Tx, purpose Purpose, user billing.UserID, expiresAt time.Time) (billing.Secret, error) {
	secret := billing.Secret(rand.Text())
	return secret, tx.Exec(`INSERT INTO tokens (hash, purpose, user_id, expires_at) VALUES ($1, $2, $3, $4)`,
		digest(secret), purpose, db.Null(user), expiresAt)
}

// FindTokenUser returns an unexpired token's user, who is zero if the token has none. A portal link
// can narrow their role.
func FindTokenUser(tx *db.Tx, purpose Purpose, secret billing.Secret, now time.Time) (billing.User, bool, error) {
	var linkRole billing.Role
	columns := func(u *billing.User) []any {
		return append(userColumns(u), &u.PortalLink, &linkRole, &u.LinkEmail, &u.ReturnURL)
	}
	u, found, err := db.One(tx, columns, `SELECT `+userFields+`, t.link_name, t.link_role, t.link_email, t.link_return_url
		FROM tokens t LEFT JOIN users u ON u.id = t.user_id LEFT`+joinSignIn+`
		WHERE t.hash = $1 AND t.purpose = $2 AND t.expires_at > $3`, digest(secret), purpose, now)
	if linkRole == billing.Viewer {
		u.Role = billing.Viewer
	}
	if !u.OwnsPreferences() {
		u.Language = "" // The browser chooses it.
	}
	return u, found, err
}

// ConsumeToken returns a token's user like FindTokenUser, and deletes the token.
func ConsumeToken(tx *db.Tx, purpose Purpose, secret billing.Secret, now time.Time) (billing.User, bool, error) {
	user, found, err := FindTokenUser(tx, purpose, secret, now)
	if found {
		found, err = tx.Changed(`DELETE FROM tokens WHERE hash = $1`, digest(secret))
	}
	return user, found, err
}

// TokenExpiry returns when a token expires.
func TokenExpiry(tx *db.Tx, secret billing.Secret) (time.Time, error) {
	return db.Value[time.Time](tx, `SELECT expires_at FROM tokens WHERE hash = $1`, digest(secret))
}

// RevokeTokens ends the sessions and portal links of a sign-in's users.
func RevokeTokens(tx *db.Tx, signIn billing.UserID) error {
	return tx.Exec(`DELETE FROM tokens WHERE user_id IN `+usersOfSignIn, signIn)
}

// DeleteExpired deletes the tokens, links and throttle counters that have expired.
func DeleteExpired(tx *db.Tx, now time.Time) error {
	if err := tx.Exec(`DELETE FROM tokens WHERE expires_at <= $1`, now); err != nil {
		return err
	}
	if err := tx.Exec(`DELETE FROM links WHERE expires_at <= $1`, now); err != nil {
		return err
	}
	return tx.Exec(`DELETE FROM throttles WHERE ends_at <= $1`, now)
}
