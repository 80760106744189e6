// Package restores stores the times that the database was restored, and ends what a backup would repeat.
package restores

import (
	"time"

	"meterbook/billing/notice"
	"meterbook/billing/operations"
	"meterbook/store/db"
)

// NumberedTables lists the tables whose ids reach customers, the operator's service or Stripe.
var NumberedTables = []string{"invoices", "bills", "orders", "payments", "entries", "notices", "audit", "webhooks"}

// IsPending reports whether the restore command has left a database that has not been opened since.
func IsPending(tx *db.Tx) (bool, error) {
	return db.Value[bool](tx, `SELECT EXISTS (SELECT 1 FROM settings WHERE name = $1)`, db.RestoreMarker)
}

// Describe returns a restored backup's last invoice, and the time of its last change.
func Describe(tx *db.Tx) (operations.Restore, error) {
	r, _, err := db.One(tx, func(r *operations.Restore) []any { return []any{&r.LastInvoice, &r.LastChange} },
		`SELECT (SELECT MAX(id) FROM invoices), MAX(at) FROM (
			SELECT at FROM entries WHERE id = (SELECT MAX(id) FROM entries)
			UNION ALL SELECT at FROM notices WHERE id = (SELECT MAX(id) FROM notices)
			UNION ALL SELECT at FROM audit WHERE id = (SELECT MAX(id) FROM audit)) AS latest`)
	return r, err
}

// Insert records a restore, which is then no longer pending.
func Insert(tx *db.Tx, r operations.Restore) error {
	if err := tx.Exec(`DELETE FROM settings WHERE name = $1`, db.RestoreMarker); err != nil {
		return err
	}
	return tx.Exec(`INSERT INTO restores
		(number_floor, last_invoice, restored_at, last_change, held_messages, held_webhooks)
		VALUES ($1, $2, $3, $4, $5, $6)`, r.NumberFloor, r.LastInvoice, r.At, r.LastChange, r.HeldMessages, r.HeldWebhooks)
}

// Latest returns the last restore, or a blank one.
func Latest(tx *db.Tx) (operations.Restore, error) {
	r, _, err := db.One(tx, func(r *operations.Restore) []any {
		return []any{&r.NumberFloor, &r.LastInvoice, &r.At, &r.LastChange, &r.HeldMessages, &r.HeldWebhooks, &r.ReviewedAt}
	}, `SELECT number_floor, last_invoice, restored_at, last_change, held_messages, held_webhooks, reviewed_at
		FROM restores ORDER BY number_floor DESC LIMIT 1`)
	return r, err
}

// MarkReviewed closes the checklists that are open, and reports whether any was.
func MarkReviewed(tx *db.Tx, now time.Time) (bool, error) {
	return tx.Changed(`UPDATE restores SET reviewed_at = $1 WHERE reviewed_at IS NULL`, now)
}

// HoldQueue marks the pending rows of the table deliveries or webhooks as failed, so that only the
// staff can send them. It counts them.
func HoldQueue(tx *db.Tx, table string) (int64, error) {
	count, err := db.Value[int64](tx, `SELECT COUNT(*) FROM `+table+` WHERE state = $1`, notice.Pending)
	if err != nil {
		return 0, err
	}
	return count, tx.Exec(`UPDATE `+table+` SET state = $2, next_at = NULL, error = $3 WHERE state = $1`,
		notice.Pending, notice.Failed, "held after a restore: it may have been sent since the backup")
}

// EndSessions ends every sign-in and one-time link: any of them may have been used or revoked since the backup.
func EndSessions(tx *db.Tx) error {
	if err := tx.Exec(`DELETE FROM tokens`); err != nil {
		return err
	}
	return tx.Exec(`DELETE FROM links`)
}
