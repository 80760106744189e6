package accounts

import (
	"slices"

	"meterbook/billing"
	"meterbook/store/db"
)

// QueueLock is Lock for PostgreSQL, as a queued query. Once that has run, the map has the accounts' stamps.
// An account's stamp changes with each new phase of one of its resources.
func QueueLock(tx *db.Tx, ids []billing.AccountID) (map[billing.AccountID]int64, error) {
	type row struct {
		id    billing.AccountID
		stamp int64
	}
	stamps := make(map[billing.AccountID]int64, len(ids))
	if len(ids) == 0 {
		return stamps, nil
	}
	slices.Sort(ids)
	w := new(db.Where).And(db.In(tx, "id", slices.Compact(ids)))
	return stamps, db.Queue(tx, func(r *row) []any { return []any{&r.id, &r.stamp} }, func(r row) error {
		stamps[r.id] = r.stamp
		return nil
	}, `SELECT id, phase_stamp FROM accounts`+w.String()+tx.LockingInOrder(), w.Args...)
}
