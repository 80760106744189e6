package due

import (
	"time"

	"meterbook/billing/operations"
	"meterbook/store/db"
)

// Failed returns the oldest of the periods whose last rating failed.
func Failed(tx *db.Tx, limit int) ([]operations.Stuck, error) {
	return db.All(tx, func(s *operations.Stuck) []any { return []any{&s.Account, &s.Product, &s.Start, &s.RetryAt, &s.Error} },
		`SELECT account_id, product, period_start, due_at, error FROM due_periods WHERE error <> '' ORDER BY period_start LIMIT $1`, limit)
}

// RetryFailed makes them all due now.
func RetryFailed(tx *db.Tx, now time.Time) error {
	return tx.Exec(`UPDATE due_periods SET due_at = $1 WHERE error <> '' AND due_at > $1`, now)
}
