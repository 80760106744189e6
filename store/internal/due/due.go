// Package due is settlement's queue: the periods that await rating. It is what
// lets settlement catch up after downtime, and find late usage.
package due

import (
	"math/rand/v2"
	"time"

	"meterbook/billing"
	"meterbook/billing/calendar"
	"meterbook/store/db"
)

// Series is one account's periods of one product.
type Series struct {
	Account billing.AccountID
	Product billing.ProductID
}

// Period is an entry in the queue: a period that must be rated.
type Period struct {
	Series
	Start     time.Time
	DueAt     time.Time
	QueuedAt  time.Time // When its usage last changed. Credit that was valid then can pay for late usage.
	Recurring bool      // Rate the next period too, and so on while a resource exists.
	stamp     int64     // Changes each time that it is queued.
	Error     string    // Why its last rating failed.
}

// IsQueuedAhead reports whether the period has not begun and has no usage, but is queued as the end of a commitment's
// span.
func (p Period) IsQueuedAhead(now time.Time) bool {
	return p.Start.After(now) && p.QueuedAt.IsZero() && !p.Recurring
}

// Enqueue queues a period, or queues it again so that a rating that is under way will not dequeue it. It never makes a
// period due sooner, or a stream of late events would have it rated without pause.
func Enqueue(tx *db.Tx, p Period) error {
	return tx.Exec(`INSERT INTO due_periods (account_id, product, period_start, due_at, onward, stamp, queued_at)
		VALUES ($1, $2, $3, $4, $5, $6, $7)
		ON CONFLICT (account_id, product, period_start)
		DO UPDATE SET due_at = CASE WHEN excluded.due_at > due_periods.due_at THEN excluded.due_at ELSE due_periods.due_at END,
			onward = due_periods.onward OR excluded.onward, stamp = excluded.stamp, queued_at = excluded.queued_at`,
		p.Account, p.Product, p.Start, p.DueAt, p.Recurring, rand.Int64(), p.QueuedAt)
}

// Reschedule sets when a queued period is due, even if that is sooner.
func Reschedule(tx *db.Tx, p Period) error {
	return tx.Exec(`UPDATE due_periods SET due_at = $4 WHERE account_id = $1 AND product = $2 AND period_start = $3`,
		p.Account, p.Product, p.Start, p.DueAt)
}

// EnqueueSuccessor queues a period because the one before it was rated. If it is queued already, it keeps its due time.
func EnqueueSuccessor(tx *db.Tx, p Period) error {
	return tx.Send(`INSERT INTO due_periods (account_id, product, period_start, due_at, onward, stamp, queued_at)
		VALUES ($1, $2, $3, $4, $5, $6, $7)
		ON CONFLICT (account_id, product, period_start)
		DO UPDATE SET onward = due_periods.onward OR excluded.onward, stamp = excluded.stamp`,
		p.Account, p.Product, p.Start, p.DueAt, p.Recurring, rand.Int64(), p.QueuedAt)
}

// Exists reports whether a period still awaits rating.
func Exists(tx *db.Tx, p Period) (bool, error) {
	return db.LookupValue[bool](tx,
		`SELECT TRUE FROM due_periods WHERE account_id = $1 AND product = $2 AND period_start = $3`,
		p.Account, p.Product, p.Start)
}

// Dequeue removes a period, unless it has been queued again since it was read.
func Dequeue(tx *db.Tx, p Period) error {
	return tx.Send(`DELETE FROM due_periods WHERE account_id = $1 AND product = $2 AND period_start = $3 AND stamp = $4`,
		p.Account, p.Product, p.Start, p.stamp)
}

// Periods returns a series' queued periods, oldest first.
func Periods(tx *db.Tx, s Series) ([]Period, error) {
	return db.Lookup(tx, periodColumns, selectPeriods+` WHERE account_id = $1 AND product = $2 ORDER BY period_start`,
		s.Account, s.Product)
}

// OfAccount returns an account's queued periods, by product and then oldest first.
func OfAccount(tx *db.Tx, account billing.AccountID) ([]Period, error) {
	return db.All(tx, periodColumns, selectPeriods+` WHERE account_id = $1 ORDER BY product, period_start`, account)
}

const selectPeriods = `SELECT account_id, product, period_start, due_at, queued_at, onward, stamp, error FROM due_periods`

func periodColumns(p *Period) []any {
	return []any{&p.Account, &p.Product, &p.Start, &p.DueAt, &p.QueuedAt, &p.Recurring, &p.stamp, &p.Error}
}

// Ready returns up to limit periods that are due, the longest due first.
func Ready(tx *db.Tx, now time.Time, limit int) ([]Period, error) {
	return db.All(tx, periodColumns, selectPeriods+` WHERE due_at <= $1 ORDER BY due_at LIMIT $2`, now, limit)
}

// After returns the periods that are due after a time.
func After(tx *db.Tx, t time.Time) ([]Period, error) {
	return db.All(tx, periodColumns, selectPeriods+` WHERE due_at > $1`, t)
}

// StartingIn returns a product's queued periods that start in a span.
func StartingIn(tx *db.Tx, product billing.ProductID, span calendar.Period) ([]Period, error) {
	return db.All(tx, periodColumns, selectPeriods+` WHERE product = $1 AND period_start >= $2 AND period_start < $3`,
		product, span.Start, span.End)
}

// Next returns when the next period is due, or the zero time.
func Next(tx *db.Tx) (time.Time, error) {
	return db.Value[time.Time](tx, `SELECT MIN(due_at) FROM due_periods`)
}

// Oldest returns the start of the first period that awaits rating, or the zero time.
// It leaves out each series from its first failed period on.
func Oldest(tx *db.Tx) (time.Time, error) {
	return db.Value[time.Time](tx,
		`SELECT MIN(period_start) FROM due_periods d WHERE NOT EXISTS (SELECT 1 FROM due_periods f
		WHERE f.account_id = d.account_id AND f.product = d.product AND f.period_start <= d.period_start
		AND f.error <> '')`)
}

// FirstBefore returns an account's period that has been due longest, of those that fell due before a time. It leaves
// out one product, if one is named.
func FirstBefore(tx *db.Tx, account billing.AccountID, before time.Time, except billing.ProductID) (Period, bool, error) {
	return db.One(tx, periodColumns, selectPeriods+` WHERE account_id = $1 AND due_at < $2 AND product <> $3
		ORDER BY due_at, product, period_start LIMIT 1`, account, before, except)
}
