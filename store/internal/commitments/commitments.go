// Package commitments stores the accounts' minimum spends. Whoever changes one holds its account's lock.
package commitments

import (
	"meterbook/billing"
	"meterbook/billing/commitment"
	"meterbook/store/db"
)

// Insert adds a commitment.
func Insert(tx *db.Tx, c commitment.Commitment) error {
	return tx.Exec(`INSERT INTO commitments
		(account_id, id, product, amount, months, starts_at, repeats, ends_at, created_at)
		VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9)`,
		c.Account, c.ID, c.Product, c.Amount, c.Months, c.StartsAt, c.Repeat, c.EndsAt, c.CreatedAt)
}

// Save writes what can change in a commitment: its end, and how far it has been settled.
func Save(tx *db.Tx, c commitment.Commitment) error {
	return tx.Exec(`UPDATE commitments SET ends_at = $3, settled_through = $4 WHERE account_id = $1 AND id = $2`,
		c.Account, c.ID, c.EndsAt, c.SettledThrough)
}

// OfAccount returns all of an account's commitments, in the order of their starts.
func OfAccount(tx *db.Tx, account billing.AccountID) ([]commitment.Commitment, error) {
	columns := func(c *commitment.Commitment) []any {
		return []any{
			&c.Account, &c.ID, &c.Product, &c.Amount, &c.Months, &c.StartsAt, &c.Repeat, &c.EndsAt, &c.CreatedAt,
			&c.SettledThrough,
		}
	}
	return db.All(tx, columns, `SELECT account_id, id, product, amount, months, starts_at, repeats, ends_at, created_at,
		settled_through FROM commitments WHERE account_id = $1 ORDER BY starts_at, created_at, id`, account)
}
