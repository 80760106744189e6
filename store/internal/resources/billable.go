package resources

import (
	"math"
	"time"

	"meterbook/billing"
	"meterbook/store/db"
)

// BillableFrom returns the timelines of an account's resources of a product that can be billed in a
// period, or in a later one.
func BillableFrom(tx *db.Tx, account billing.AccountID, product billing.ProductID, period time.Time) ([]Timeline, error) {
	rows, err := db.Lookup(tx, phaseColumns,
		selectPhases(`r.account_id = $1 AND r.product = $2 AND r.billable_until BETWEEN $3 AND $4`),
		account, product, period, int64(math.MaxInt64))
	return joinPhases(rows), err
}

// LastReleasePhase returns the latest phase that released one of an account's resources of a product, or zero.
func LastReleasePhase(tx *db.Tx, account billing.AccountID, product billing.ProductID) (int64, error) {
	return db.LookupValue[int64](tx, `SELECT (SELECT release_phase FROM resources
		WHERE account_id = a.id AND product = $2 AND release_phase IS NOT NULL ORDER BY release_phase DESC LIMIT 1)
		FROM accounts a WHERE a.id = $1`, account, product)
}

// EndBilling records that a resource's latest phase has released it.
func EndBilling(tx *db.Tx, seq int64) error {
	return tx.Exec(`UPDATE resources SET billable_until = (SELECT MAX(from_at) FROM phases WHERE resource_seq = $1),
		release_phase = (SELECT MAX(id) FROM phases WHERE resource_seq = $1) WHERE seq = $1`, seq)
}

// ExtendBilling records that a released resource has an event in a period.
func ExtendBilling(tx *db.Tx, seq int64, period time.Time) error {
	return tx.Exec(`UPDATE resources SET billable_until = $2 WHERE seq = $1 AND billable_until < $2`, seq, period)
}
