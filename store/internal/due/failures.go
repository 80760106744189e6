package due

import (
	"time"

	"meterbook/billing"
	"meterbook/billing/calendar"
	"meterbook/billing/operations"
	"meterbook/store/db"
)

// RecordFailure postpones a period and records why, unless it has been queued again since it was read. The period stops
// being Recurring, so the caller must queue the next period if it was.
func RecordFailure(tx *db.Tx, p Period, until time.Time, reason string) error {
	return tx.Exec(`UPDATE due_periods SET due_at = $5, error = $6, onward = FALSE
		WHERE account_id = $1 AND product = $2 AND period_start = $3 AND stamp = $4`,
		p.Account, p.Product, p.Start, p.stamp, until, reason)
}

// CountFailing counts the periods whose last rating failed.
func CountFailing(tx *db.Tx) (int, error) {
	return db.Value[int](tx, `SELECT COUNT(*) FROM due_periods WHERE error <> ''`)
}

// Failed returns the oldest of the periods whose last rating failed.
func Failed(tx *db.Tx, limit int) ([]operations.Stuck, error) {
	columns := func(s *operations.Stuck) []any { return []any{&s.Account, &s.Product, &s.Start, &s.RetryAt, &s.Error} }
	return db.All(tx, columns,
		`SELECT account_id, product, period_start, due_at, error FROM due_periods WHERE error <> ''
			ORDER BY period_start LIMIT $1`, limit)
}

// RetryFailed makes every failed period due now.
func RetryFailed(tx *db.Tx, now time.Time) error {
	return tx.Exec(`UPDATE due_periods SET due_at = $1 WHERE error <> '' AND due_at > $1`, now)
}

// CountFailingIn counts a product's periods in a span whose last rating failed.
func CountFailingIn(tx *db.Tx, product billing.ProductID, span calendar.Period) (int64, error) {
	return db.Value[int64](tx, `SELECT COUNT(*) FROM due_periods
		WHERE error <> '' AND product = $1 AND period_start >= $2 AND period_start < $3`, product, span.Start, span.End)
}
