package db

import "cmp"

// Try runs a part of a transaction. If that fails, it undoes only that part, so the transaction can go on.
func (tx *Tx) Try(work func() error) error {
	if err := tx.Exec(`SAVEPOINT attempt`); err != nil {
		return err
	}
	err := work()
	if err == nil {
		return tx.Exec(`RELEASE SAVEPOINT attempt`)
	}
	if undoing := tx.Exec(`ROLLBACK TO SAVEPOINT attempt`); undoing != nil {
		return undoing // The part is still there, so its own error must not be taken for the outcome.
	}
	return cmp.Or(tx.Exec(`RELEASE SAVEPOINT attempt`), err)
}
