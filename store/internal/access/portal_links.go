package access

import (
	"crypto/rand"
	"time"

	"meterbook/billing"
	"meterbook/store/db"
)

// PortalGrant is what a portal link passes on to its session.
type PortalGrant struct {
	Name      string
	Role      billing.Role
	Key       billing.KeyID // The API key that made it, if one did.
	ExpiresAt time.Time
	Email     billing.Email
	Next      string
	ReturnURL string
}

// IssuePortalLink stores a new portal link.
func IssuePortalLink(tx *db.Tx, user billing.UserID, p PortalGrant) (billing.Secret, error) {
	secret := billing.Secret(rand.Text())
	return secret, tx.Exec(`INSERT INTO tokens
		(hash, purpose, user_id, expires_at, link_name, link_role, key_id, link_email, link_next, link_return_url)
		VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9, $10)`,
		digest(secret), PortalLink, user, p.ExpiresAt, p.Name, p.Role, db.Null(p.Key), p.Email, p.Next, p.ReturnURL)
}

// RedeemPortalLink turns a portal link into a session, which has a new token. It also returns the path that the link opens.
func RedeemPortalLink(tx *db.Tx, link billing.Secret, expiresAt time.Time) (_ billing.Secret, next string, err error) {
	secret := billing.Secret(rand.Text())
	next, err = db.Value[string](tx,
		`UPDATE tokens SET hash = $2, purpose = $3, expires_at = $4 WHERE hash = $1 RETURNING link_next`,
		digest(link), digest(secret), Session, expiresAt)
	return secret, next, err
}

// RevokePortalLinks ends the portal links that an API key made, and their sessions.
func RevokePortalLinks(tx *db.Tx, key billing.KeyID) error {
	return tx.Exec(`DELETE FROM tokens WHERE key_id = $1`, key)
}
