package accounts

import "meterbook/store/db"

// SaveBudgets writes all of an account's budgets.
func SaveBudgets(tx *db.Tx, r Row) error {
	return tx.Exec(`UPDATE accounts SET budgets = $2 WHERE seq = $1`, r.Seq, db.JSON(r.Budgets))
}
