package outbox

import (
	"time"

	"meterbook/billing/notice"
	"meterbook/store/db"
)

// RetryFailed gives each delivery that has failed another attempt, now.
func RetryFailed(tx *db.Tx, now time.Time) error {
	return tx.Exec(`UPDATE deliveries SET state = $1, next_at = $2 WHERE state = $3`, notice.Pending, now, notice.Failed)
}
