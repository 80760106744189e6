package subscriptions

import (
	"time"

	"meterbook/billing"
	"meterbook/store/db"
)

// RecordRenewalFailure counts an attempt that could not renew the present term. A renewal
// moves the expiry, and so starts the count again.
func RecordRenewalFailure(tx *db.Tx, id billing.SubscriptionID, now time.Time) error {
	return tx.Exec(`UPDATE subscriptions SET failures = CASE WHEN failed_for = expires_at THEN failures + 1 ELSE 1 END,
		failed_for = expires_at, failed_at = $2 WHERE id = $1`, id, now)
}
