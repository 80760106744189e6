package accounts

import (
	"time"

	"meterbook/billing"
	"meterbook/store/db"
)

// RecordRateChange records that an account's discount and tax rate, as the row has them, were in force until now.
func RecordRateChange(tx *db.Tx, r *Row, now time.Time) error {
	// Of several changes at one instant, only the first ends rates that were ever in force.
	if !now.After(r.RatesChangedAt) {
		return nil
	}
	r.RatesChangedAt = now
	if err := tx.Exec(`UPDATE accounts SET rates_changed_at = $2 WHERE id = $1`, r.ID, now); err != nil {
		return err
	}
	return tx.Exec(`INSERT INTO earlier_rates (account_id, until_at, discount, tax, tax_category)
		VALUES ($1, $2, $3, $4, $5)`, r.ID, now, r.Terms.Discount, r.Terms.Tax, r.Terms.TaxCategory)
}

// RatesBefore returns the discount and tax rate that were in force just before a time.
// None were before the account existed, so imported history takes today's.
func RatesBefore(tx *db.Tx, r Row, t time.Time) (billing.AccountRates, error) {
	if t.After(r.RatesChangedAt) || !t.After(r.CreatedAt) {
		return r.Terms, nil
	}
	rates, _, err := db.One(tx, func(t *billing.AccountRates) []any { return []any{&t.Discount, &t.Tax, &t.TaxCategory} },
		`SELECT discount, tax, tax_category FROM earlier_rates
		WHERE account_id = $1 AND until_at >= $2 ORDER BY until_at LIMIT 1`,
		r.ID, t)
	return rates, err
}
