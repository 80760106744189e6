package accounts

import (
	"time"

	"meterbook/billing"
	"meterbook/store/db"
)

// SetClosed records when an account was closed, or reopens it for the zero time.
func SetClosed(tx *db.Tx, id billing.AccountID, at time.Time) error {
	return tx.Exec(`UPDATE accounts SET closed_at = $2 WHERE id = $1`, id, at)
}
