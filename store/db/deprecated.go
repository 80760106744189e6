package db

import "slices"

// Deprecated: use [DryRun].
const Rehearse = DryRun

// Deprecated: use [SingleRead].
const Glance = SingleRead

// Deprecated: use [IsTransient].
func Passing(err error) bool { return IsTransient(err) }

// Deprecated: use [Tx.InsertRows].
func (tx *Tx) InsertAll(table string, columns []string, rows [][]any) error {
	if err := tx.InsertRows(table, columns, slices.Concat(rows...)); err != nil {
		return err
	}
	return tx.Flush()
}
