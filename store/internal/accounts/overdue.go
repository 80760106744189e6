package accounts

import (
	"time"

	"meterbook/billing"
	"meterbook/store/db"
)

// Overdue returns a page of the accounts that were overdue by a time, the longest overdue first.
func Overdue(tx *db.Tx, by time.Time, p billing.Paging) (billing.Page[Row], error) {
	return db.List[Row]{
		Select: selectRows, Columns: columns, Order: []string{"overdue_since", "seq"},
		Key: func(r Row) []int64 { return []int64{r.Standing.OverdueSince.UnixMicro(), r.Seq} },
	}.Page(tx, new(db.Where).And(`overdue_since <= ?`, by), p)
}

// CountOverdue returns how many are overdue.
func CountOverdue(tx *db.Tx) (int64, error) {
	return db.Value[int64](tx, `SELECT COUNT(*) FROM accounts WHERE overdue_since IS NOT NULL`)
}

// Count returns how many accounts there are.
func Count(tx *db.Tx) (int64, error) { return db.Value[int64](tx, `SELECT COUNT(*) FROM accounts`) }
