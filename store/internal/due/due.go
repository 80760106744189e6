// Package due is settlement's queue: the periods that await rating. It is what
// lets settlement catch up after downtime, and find late usage.
package due

import (
	"math/rand/v2"
	"time"

	"meterbook/billing"
	"meterbook/store/db"
)

// Series is one account's periods of one product.
type Series struct {
	Account billing.AccountID
	Product billing.ProductID
}

// Period says that a period must be rated.
type Period struct {
	Series
	Start     time.Time
	DueAt     time.Time
	Recurring bool // Rate the next period too, and so on while a resource lives.
	stamp     int64
	Error     string // Why its last rating failed.
}

// Enqueue marks a period, or marks it afresh: a rating that is under way will not clear it.
// It never brings a mark forward, or a stream of late events would have its period rated without pause.
func Enqueue(tx *db.Tx, m Period) error {
	return tx.Exec(`INSERT INTO due_periods (account_id, product, period_start, due_at, onward, stamp) VALUES ($1, $2, $3, $4, $5, $6)
		ON CONFLICT (account_id, product, period_start)
		DO UPDATE SET due_at = CASE WHEN excluded.due_at > due_periods.due_at THEN excluded.due_at ELSE due_periods.due_at END,
			onward = due_periods.onward OR excluded.onward, stamp = excluded.stamp`,
		m.Account, m.Product, m.Start, m.DueAt, m.Recurring, rand.Int64())
}

// Reschedule brings a mark that was held back forward to its own time.
func Reschedule(tx *db.Tx, m Period) error {
	return tx.Exec(`UPDATE due_periods SET due_at = $4 WHERE account_id = $1 AND product = $2 AND period_start = $3`, m.Account, m.Product, m.Start, m.DueAt)
}

// EnqueueRecurring passes a rating on to a period. A mark that is there keeps its time.
func EnqueueRecurring(tx *db.Tx, m Period) error {
	return tx.Exec(`INSERT INTO due_periods (account_id, product, period_start, due_at, onward, stamp) VALUES ($1, $2, $3, $4, TRUE, $5)
		ON CONFLICT (account_id, product, period_start) DO UPDATE SET onward = TRUE, stamp = excluded.stamp`,
		m.Account, m.Product, m.Start, m.DueAt, rand.Int64())
}

// Exists reports whether a period still awaits rating.
func Exists(tx *db.Tx, m Period) (bool, error) {
	return db.Value[bool](tx, `SELECT TRUE FROM due_periods WHERE account_id = $1 AND product = $2 AND period_start = $3`, m.Account, m.Product, m.Start)
}

// Dequeue removes a mark unless it has been put again since it was read.
func Dequeue(tx *db.Tx, m Period) error {
	return tx.Exec(`DELETE FROM due_periods WHERE account_id = $1 AND product = $2 AND period_start = $3 AND stamp = $4`,
		m.Account, m.Product, m.Start, m.stamp)
}

// RecordFailure puts off a mark unless it has been put again since it was read, and notes why.
// The mark stops being Onward, so the caller must queue the next period if it was.
func RecordFailure(tx *db.Tx, m Period, until time.Time, reason string) error {
	return tx.Exec(`UPDATE due_periods SET due_at = $5, error = $6, onward = FALSE
		WHERE account_id = $1 AND product = $2 AND period_start = $3 AND stamp = $4`,
		m.Account, m.Product, m.Start, m.stamp, until, reason)
}

// Periods returns a series' marks, oldest period first.
func Periods(tx *db.Tx, s Series) ([]Period, error) {
	return db.All(tx, periodColumns, selectPeriods+` WHERE account_id = $1 AND product = $2 ORDER BY period_start`, s.Account, s.Product)
}

const selectPeriods = `SELECT account_id, product, period_start, due_at, onward, stamp, error FROM due_periods`

func periodColumns(m *Period) []any {
	return []any{&m.Account, &m.Product, &m.Start, &m.DueAt, &m.Recurring, &m.stamp, &m.Error}
}

// Ready returns some marks that are due, the longest due first.
func Ready(tx *db.Tx, now time.Time, limit int) ([]Period, error) {
	return db.All(tx, periodColumns, selectPeriods+` WHERE due_at <= $1 ORDER BY due_at LIMIT $2`, now, limit)
}

// After returns the marks that are due after a time.
func After(tx *db.Tx, t time.Time) ([]Period, error) {
	return db.All(tx, periodColumns, selectPeriods+` WHERE due_at > $1`, t)
}

// Next returns when the next mark is due, or the zero time.
func Next(tx *db.Tx) (time.Time, error) {
	return db.Value[time.Time](tx, `SELECT MIN(due_at) FROM due_periods`)
}

// Oldest returns the start of the first period that awaits rating, or the zero time.
// It leaves out each series from its first failed period on.
func Oldest(tx *db.Tx) (time.Time, error) {
	return db.Value[time.Time](tx, `SELECT MIN(period_start) FROM due_periods d WHERE NOT EXISTS (SELECT 1 FROM due_periods f
		WHERE f.account_id = d.account_id AND f.product = d.product AND f.period_start <= d.period_start AND f.error <> '')`)
}

// CountFailing counts the periods whose last rating failed.
func CountFailing(tx *db.Tx) (int, error) {
	return db.Value[int](tx, `SELECT COUNT(*) FROM due_periods WHERE error <> ''`)
}
