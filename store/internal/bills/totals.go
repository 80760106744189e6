package bills

import (
	"time"

	"meterbook/billing"
	"meterbook/billing/rating"
	"meterbook/store/db"
)

// TotalsBefore returns the latest totals that were saved for a period before a given one.
func TotalsBefore(
	tx *db.Tx, account billing.AccountID, product billing.ProductID, start time.Time,
) (rating.Totals, error) {
	totals, _, err := db.One(tx, func(t *rating.Totals) []any { return []any{db.JSON(t)} },
		`SELECT totals FROM month_totals WHERE account_id = $1 AND product = $2 AND period_start < $3
		ORDER BY period_start DESC LIMIT 1`, account, product, start)
	return totals, err
}

// SaveTotals stores the totals that a period closed with. With nil, the period passes on those before it.
func SaveTotals(
	tx *db.Tx, account billing.AccountID, product billing.ProductID, start time.Time, totals *rating.Totals,
) error {
	if totals == nil {
		return tx.Exec(`DELETE FROM month_totals WHERE account_id = $1 AND product = $2 AND period_start = $3`,
			account, product, start)
	}
	return tx.Exec(`INSERT INTO month_totals (account_id, product, period_start, totals) VALUES ($1, $2, $3, $4)
		ON CONFLICT (account_id, product, period_start) DO UPDATE SET totals = excluded.totals`,
		account, product, start, db.JSON(totals))
}
