package outbox

import (
	"time"

	"meterbook/store/db"
)

// Backlog counts the deliveries that are still to be tried or confirmed, and says when the first is due.
func Backlog(tx *db.Tx) (count int, first time.Time, err error) {
	_, _, err = db.One(tx, func(*struct{}) []any { return []any{&count, &first} },
		`SELECT COUNT(*), MIN(next_at) FROM deliveries WHERE next_at IS NOT NULL`)
	return count, first, err
}
