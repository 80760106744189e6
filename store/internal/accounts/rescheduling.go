package accounts

import (
	"cmp"
	"math"
	"time"

	"meterbook/store/db"
)

// accountsPerSlice keeps one transaction of a rescheduling short.
const accountsPerSlice = 1000

// StartRescheduling is ScheduleAllDunningBy in slices. It does the first, and records how far it got, so that
// ContinueRescheduling can do the rest even after a crash. It must be the only writer.
func StartRescheduling(tx *db.Tx, by time.Time) error {
	_, err := rescheduleSlice(tx, by, 0)
	return err
}

// IsRescheduling reports whether ContinueRescheduling has work.
func IsRescheduling(tx *db.Tx) (bool, error) {
	return db.Value[bool](tx, `SELECT reschedule_after IS NOT NULL FROM instance`)
}

// ContinueRescheduling does the next slice, if there is one, and reports whether more follow. It must be the only writer.
func ContinueRescheduling(tx *db.Tx, by time.Time) (more bool, err error) {
	after, err := db.Value[int64](tx, `SELECT reschedule_after FROM instance`)
	if after == 0 || err != nil {
		return false, err
	}
	return rescheduleSlice(tx, by, after)
}

func rescheduleSlice(tx *db.Tx, by time.Time, after int64) (more bool, err error) {
	last, err := db.Value[int64](tx, `SELECT seq FROM accounts WHERE seq > $1 ORDER BY seq LIMIT 1 OFFSET $2`,
		after, accountsPerSlice-1)
	if err != nil {
		return false, err
	}
	if err := scheduleDunningBy(tx, by, after, cmp.Or(last, math.MaxInt64)); err != nil {
		return false, err
	}
	return last != 0, tx.Exec(`UPDATE instance SET reschedule_after = $1`, db.Null(last))
}
