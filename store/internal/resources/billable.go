package resources

import (
	"math"
	"time"

	"meterbook/billing"
	"meterbook/billing/calendar"
	"meterbook/billing/entitlement"
	"meterbook/store/db"
)

// BillableFrom returns the timelines of an account's resources of a product that can be billed in a
// period, or in a later one.
func BillableFrom(tx *db.Tx, account billing.AccountID, product billing.ProductID, period time.Time) ([]Timeline, error) {
	rows, err := db.Lookup(tx, phaseColumns,
		selectPhases(`r.account_id = $1 AND r.product = $2 AND r.billable_until BETWEEN $3 AND $4`),
		account, product, period, int64(math.MaxInt64))
	billable := joinPhases(rows)
	if err == nil && HasRetired(billable) { // Its name depends on a successor, which may no longer be billable.
		return Timelines(tx, account, product, math.MaxInt64)
	}
	return billable, err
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

// BillableSpan returns the earliest start of an account's resources of a product, and the last time that one can be
// billed for, but no later than a limit. Both are zero if it has none.
func BillableSpan(
	tx *db.Tx, account billing.AccountID, product billing.ProductID, limit time.Time,
) (calendar.Period, error) {
	span, _, err := db.One(tx, func(p *calendar.Period) []any { return []any{&p.Start, &p.End} },
		`SELECT MIN(created_at), MAX(CASE WHEN billable_until < $3 THEN billable_until ELSE $3 END)
		FROM resources WHERE account_id = $1 AND product = $2`, account, product, limit)
	return span, err
}

// PlacementsIn returns each plan that a product's resources can be billed on in a span, with its resource's region,
// once for each resource. It counts only the resources that were written after a revision.
func PlacementsIn(
	tx *db.Tx, product billing.ProductID, span calendar.Period, revision int64,
) ([]entitlement.Placement, error) {
	return db.All(tx, func(p *entitlement.Placement) []any { return []any{&p.Plan, &p.Region} },
		`SELECT p.plan, r.region FROM resources r JOIN phases p ON p.resource_seq = r.seq
		WHERE r.product = $1 AND r.billable_until >= $2 AND p.from_at < $3 AND r.revision > $4
		AND NOT EXISTS (SELECT 1 FROM phases later WHERE later.resource_seq = r.seq AND later.id > p.id AND later.from_at <= $2)
		GROUP BY r.seq, p.plan, r.region ORDER BY r.seq, p.plan`, product, span.Start, span.End, revision)
}
