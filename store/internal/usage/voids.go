package usage

import (
	"meterbook/billing"
	"meterbook/store/db"
)

// VoidedAfter reports whether an event was voided later than the void with an id.
func VoidedAfter(tx *db.Tx, seq billing.EventSeq, void int64) (bool, error) {
	return db.Value[bool](tx, `SELECT void_id > $2 FROM events WHERE seq = $1`, seq, void)
}
