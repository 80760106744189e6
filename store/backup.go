package store

import (
	"context"

	"meterbook/store/db"
	"meterbook/store/internal/txn"
)

// Backup writes a consistent copy of a SQLite database, which may be in use. It
// opens no store, so a newer program can back a database up without upgrading it.
func Backup(ctx context.Context, location, file string) error { return db.Backup(ctx, location, file) }

// Restore puts a backup in the place of a SQLite database that is not in use. If
// one is there, it is moved to the path that is returned. The next Open does what
// AfterRestore does, so the backup keeps its format until then.
func Restore(ctx context.Context, file, location string) (replaced string, err error) {
	return db.Restore(ctx, file, location)
}

// IsPostgres reports whether a location is a PostgreSQL URL, not a SQLite path.
func IsPostgres(location string) bool { return db.IsPostgres(location) }

// InUse reports whether a SQLite database is open.
func InUse(ctx context.Context, path string) bool { return db.InUse(ctx, path) }

// Copy fills an empty PostgreSQL store from this SQLite one, whole or not at all, and counts the rows.
func (s *Store) Copy(ctx context.Context, to *Store, progress func(percent int)) (rows int64, err error) {
	if err := txn.Authorize(ctx, db.Read); err != nil {
		return 0, err
	}
	return s.db.Copy(ctx, to.db, progress)
}

// IsEncrypted reports whether the secrets in a SQLite file are, without changing it. If they are and some keys are
// given, it fails unless one of them fits.
func IsEncrypted(ctx context.Context, file, secretKeys string) (bool, error) {
	return db.IsEncrypted(ctx, file, secretKeys)
}
