package store

import (
	"context"

	"meterbook/store/db"
	"meterbook/store/internal/txn"
)

// Copy fills an empty PostgreSQL store from this SQLite one, whole or not at all, and counts the rows.
func (s *Store) Copy(ctx context.Context, to *Store, progress func(percent int)) (rows int64, err error) {
	if err := txn.Authorize(ctx, db.Read); err != nil {
		return 0, err
	}
	return s.db.Copy(ctx, to.db, progress)
}
