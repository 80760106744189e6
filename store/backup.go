package store

import (
	"context"

	"meterbook/store/db"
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
