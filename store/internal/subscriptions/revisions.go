package subscriptions

import (
	"meterbook/billing"
	"meterbook/billing/subscription"
	"meterbook/store/db"
)

// nextRevision is above the revision of every committed row. Concurrent writers can get the same.
const nextRevision = `(SELECT COALESCE(MAX(revision), 0) + 1 FROM subscriptions)`

// LastRevision returns the highest revision of any subscription.
func LastRevision(tx *db.Tx) (int64, error) {
	return db.Value[int64](tx, `SELECT MAX(revision) FROM subscriptions`)
}

// LiveChangedAfter returns up to limit of a product's live subscriptions that were written after a revision.
// It does not recover the prices that an older format left out.
func LiveChangedAfter(
	tx *db.Tx, product billing.ProductID, revision int64, limit int,
) (changed []subscription.Subscription, err error) {
	err = db.Each(tx, rows.Columns, func(r row) error {
		changed = append(changed, r.Subscription)
		return nil
	}, rows.Select+` WHERE revision > $1 AND product = $2 AND state <> $3 ORDER BY revision LIMIT $4`,
		revision, product, subscription.Released, limit)
	return changed, err
}
