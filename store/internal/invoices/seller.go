package invoices

import (
	"meterbook/billing"
	"meterbook/store/db"
)

// An invoice that was issued with no seller is not edited. It is read with the first details that were saved.
const (
	firstSeller   = `(SELECT value FROM settings WHERE name = 'first_seller')`
	missingSeller = `CASE WHEN parties LIKE '{"seller":{"name":""%' THEN ` + firstSeller + ` END`
)

// KeepFirstSeller records a seller's details, unless some were saved before.
func KeepFirstSeller(tx *db.Tx, seller billing.Seller) error {
	return tx.Exec(`INSERT INTO settings (name, value) VALUES ('first_seller', $1) ON CONFLICT (name) DO NOTHING`,
		db.JSON(seller))
}

// CountWithoutSeller returns how many invoices show no seller, which is all of them until details are saved.
func CountWithoutSeller(tx *db.Tx) (int64, error) {
	return db.Value[int64](tx, `SELECT CASE WHEN `+firstSeller+` IS NULL THEN (SELECT COUNT(*) FROM invoices) ELSE 0 END`)
}
