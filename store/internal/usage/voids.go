package usage

import (
	"time"

	"meterbook/billing"
	"meterbook/store/db"
)

// VoidedAfter reports whether an event was voided later than the void with an id.
func VoidedAfter(tx *db.Tx, seq billing.EventSeq, void int64) (bool, error) {
	return db.Value[bool](tx, `SELECT void_id > $2 FROM events WHERE seq = $1`, seq, void)
}

// Void takes an event out of rating, and reports whether it had not been voided before. The row stays, so that its
// identity cannot be used again.
func Void(tx *db.Tx, seq billing.EventSeq, now time.Time, reason string) (bool, error) {
	id, err := db.Value[int64](tx, `INSERT INTO voids (at, reason) VALUES ($1, $2) RETURNING id`, now, reason)
	if err != nil {
		return false, err
	}
	return tx.Changed(`UPDATE events SET void_id = $2 WHERE seq = $1 AND void_id IS NULL`, seq, id)
}
