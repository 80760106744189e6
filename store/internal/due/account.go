package due

import (
	"time"

	"meterbook/billing"
	"meterbook/store/db"
)

// FirstBefore returns the mark of an account that has been due longest, of those
// that fell due before a time. It leaves out one product's, if one is named.
func FirstBefore(tx *db.Tx, account billing.AccountID, before time.Time, except billing.ProductID) (Period, bool, error) {
	return db.One(tx, periodColumns, selectPeriods+` WHERE account_id = $1 AND due_at < $2 AND product <> $3
		ORDER BY due_at, product, period_start LIMIT 1`, account, before, except)
}
