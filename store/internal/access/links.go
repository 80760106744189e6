package access

import (
	"crypto/rand"
	"time"

	"meterbook/billing"
	"meterbook/store/db"
)

const selectLinks = `SELECT id, purpose, email, proves, account_id, role, user_id, identity, language, expires_at,
	next_path FROM links`

func linkColumns(l *billing.Link) []any {
	return []any{
		&l.ID, &l.Purpose, &l.Email, &l.Proves, &l.Account, &l.Role, &l.User, &l.Subject, &l.Language, &l.ExpiresAt,
		&l.Next,
	}
}

// QueueLink stores a link without a secret; RenewLinkSecret gives it one. It is mailed from mailAt on,
// unless that is zero.
func QueueLink(tx *db.Tx, l billing.Link, mailAt time.Time) (billing.LinkID, error) {
	return db.Value[billing.LinkID](tx,
		`INSERT INTO links (id, purpose, email, proves, account_id, role, user_id, identity, language, mail_at, expires_at,
		next_path) VALUES (`+tx.NextID("links")+`, $1, $2, $3, $4, $5, $6, $7, $8, $9, $10, $11) RETURNING id`,
		l.Purpose, l.Email, l.Proves, db.Null(l.Account), l.Role, db.Null(l.User), l.Subject, l.Language, mailAt,
		l.ExpiresAt, l.Next)
}

// RenewLinkSecret gives a link a new secret, and writes its purpose.
func RenewLinkSecret(tx *db.Tx, l billing.Link) (billing.Secret, error) {
	secret := billing.Secret(rand.Text())
	return secret, tx.Exec(`UPDATE links SET hash = $2, purpose = $3 WHERE id = $1`, l.ID, digest(secret), l.Purpose)
}

// IssueLink stores a link that works at once.
func IssueLink(tx *db.Tx, l billing.Link) (_ billing.Secret, err error) {
	if l.ID, err = QueueLink(tx, l, time.Time{}); err != nil {
		return "", err
	}
	return RenewLinkSecret(tx, l)
}

// FindLink returns the unexpired link that has a secret.
func FindLink(tx *db.Tx, purpose billing.LinkPurpose, secret billing.Secret, now time.Time) (billing.Link, bool, error) {
	return db.One(tx, linkColumns, selectLinks+` WHERE hash = $1 AND purpose = $2 AND expires_at > $3`,
		digest(secret), purpose, now)
}

// NextToMail returns the unexpired link that has waited longest to be mailed.
func NextToMail(tx *db.Tx, now time.Time) (billing.Link, bool, error) {
	return db.One(tx, linkColumns, selectLinks+` WHERE mail_at <= $1 AND expires_at > $1 ORDER BY mail_at LIMIT 1`, now)
}

// ScheduleMail sets when a link is next to be mailed; zero is never.
func ScheduleMail(tx *db.Tx, id billing.LinkID, at time.Time) error {
	return tx.Exec(`UPDATE links SET mail_at = $2 WHERE id = $1`, id, at)
}

// Invitations returns the open invitations to an account, or to the staff for an empty account.
func Invitations(tx *db.Tx, account billing.AccountID, now time.Time) ([]billing.Link, error) {
	where := inTeam("account_id", account).And(`purpose = ? AND expires_at > ?`, billing.InvitationLink, now)
	return db.All(tx, linkColumns, selectLinks+where.String()+` ORDER BY id`, where.Args...)
}

// DeleteLink ends one link.
func DeleteLink(tx *db.Tx, id billing.LinkID) error {
	return tx.Exec(`DELETE FROM links WHERE id = $1`, id)
}

// DeleteInvitations deletes an address's invitations to one team.
func DeleteInvitations(tx *db.Tx, account billing.AccountID, email billing.Email) error {
	where := inTeam("account_id", account).And(`purpose = ? AND email = ?`, billing.InvitationLink, email)
	return tx.Exec(`DELETE FROM links`+where.String(), where.Args...)
}

// DeleteInvitationsBy deletes the invitations that a user has made.
func DeleteInvitationsBy(tx *db.Tx, inviter billing.UserID) error {
	return tx.Exec(`DELETE FROM links WHERE purpose = $1 AND user_id = $2`, billing.InvitationLink, inviter)
}

// DeleteResets deletes the links that would change the password or the address of a user's sign-in. Those mailed to
// the address are deleted only if they have verified it, so that another user with the same address cannot cancel them.
func DeleteResets(tx *db.Tx, u billing.User) error {
	return tx.Exec(`DELETE FROM links WHERE purpose <> $2
		AND (user_id IN `+usersOfSignIn+` OR user_id IS NULL AND email = $3 AND $4)`,
		u.SignIn(), billing.InvitationLink, u.Email, u.Proved)
}

// RestartLink stops a link's secret from working, and writes its expiry and whether it is mailed.
func RestartLink(tx *db.Tx, l billing.Link) error {
	return tx.Exec(`UPDATE links SET hash = NULL, mail_at = NULL, proves = $2, language = $3, expires_at = $4 WHERE id = $1`,
		l.ID, l.Proves, l.Language, l.ExpiresAt)
}
