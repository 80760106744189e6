package store

import (
	"context"

	"meterbook/store/db"
)

// IsPostgres reports whether a location is a PostgreSQL URL, not a SQLite path.
func IsPostgres(location string) bool { return db.IsPostgres(location) }

// InUse reports whether a SQLite database is open.
func InUse(ctx context.Context, path string) bool { return db.InUse(ctx, path) }

// IsEncrypted reports whether the secrets in a SQLite file are encrypted, without changing it. If they are and some
// keys are given, it fails unless one of them fits.
func IsEncrypted(ctx context.Context, file, secretKeys string) (bool, error) {
	return db.IsEncrypted(ctx, file, secretKeys)
}
