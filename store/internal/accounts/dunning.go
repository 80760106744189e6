package accounts

import (
	"math"
	"time"

	"meterbook/billing"
	"meterbook/store/db"
)

// DueForDunning returns up to limit accounts whose dunning is due, the longest due first.
func DueForDunning(tx *db.Tx, now time.Time, limit int) ([]billing.AccountID, error) {
	return db.Values[billing.AccountID](tx, `SELECT id FROM accounts WHERE review_at <= $1 ORDER BY review_at LIMIT $2`,
		now, limit)
}

// NextDunningAt returns when an account's dunning is next due, or the zero time.
func NextDunningAt(tx *db.Tx) (time.Time, error) {
	return db.Value[time.Time](tx, `SELECT MIN(review_at) FROM accounts WHERE review_at IS NOT NULL`)
}

// ScheduleDunning sets when an account's dunning is next due.
func ScheduleDunning(tx *db.Tx, id billing.AccountID, at time.Time) error {
	return tx.Exec(`UPDATE accounts SET review_at = $2 WHERE id = $1`, id, at)
}

// ScheduleAllDunningBy makes dunning due by a time for every account that can have a deadline. It is for when a new
// book or a pause may have moved the deadlines.
func ScheduleAllDunningBy(tx *db.Tx, by time.Time) error {
	return scheduleDunningBy(tx, by, 0, math.MaxInt64)
}

// scheduleDunningBy is ScheduleAllDunningBy for the accounts after one, up to another.
func scheduleDunningBy(tx *db.Tx, by time.Time, after, through int64) error {
	return tx.Exec(`UPDATE accounts SET review_at = $1 WHERE seq > $2 AND seq <= $3
		AND (review_at > $1 OR review_at IS NULL AND (overdue_since IS NOT NULL
		OR (SELECT TRUE FROM subscriptions WHERE account_id = accounts.id AND state <> 'released' LIMIT 1)))`,
		by, after, through)
}

// Overdue returns a page of the accounts that were overdue by a time, the longest overdue first.
func Overdue(tx *db.Tx, by time.Time, p billing.Paging) (billing.Page[Row], error) {
	return db.List[Row]{
		Select: selectRows, Columns: columns, Order: []string{"overdue_since", "seq"},
		Key: func(r Row) []int64 { return []int64{r.Standing.OverdueSince.UnixMicro(), r.Seq} },
	}.Page(tx, new(db.Where).And(`overdue_since <= ?`, by), p)
}

// CountOverdue counts the overdue accounts.
func CountOverdue(tx *db.Tx) (int64, error) {
	return db.Value[int64](tx, `SELECT COUNT(*) FROM accounts WHERE overdue_since IS NOT NULL`)
}
