package db

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"meterbook/store/internal/keyring"
)

// Keys returns the secret keys that the database was opened with.
func (tx *Tx) Keys() keyring.Ring { return *tx.keys }

// Vacuum rewrites some tables, and on SQLite the whole file and its log, so that no overwritten value is left in them.
func (db *DB) Vacuum(ctx context.Context, tables []string) error {
	if db.postgres {
		// It would otherwise wait for a dump, and every request would wait behind it. ANALYZE replaces sampled values.
		_, err := db.sql.ExecContext(ctx, `VACUUM (FULL, ANALYZE, SKIP_LOCKED) `+strings.Join(tables, ", "))
		return err
	}
	if _, err := db.sql.ExecContext(ctx, `VACUUM`); err != nil {
		return err
	}
	var busy, logged, copied int
	if err := db.sql.QueryRowContext(ctx, `PRAGMA wal_checkpoint(TRUNCATE)`).Scan(&busy, &logged, &copied); err != nil {
		return err
	}
	if busy != 0 {
		return errors.New("another process is reading the database")
	}
	return nil
}

// IsEncrypted reports whether the secrets in a SQLite file are encrypted, without changing or migrating it. If they are
// and some keys are given, it fails unless one of them fits.
func IsEncrypted(ctx context.Context, path, secretKeys string) (bool, error) {
	keys, err := keyring.Parse(secretKeys)
	if err != nil {
		return false, err
	}
	if _, err := os.Stat(path); err != nil {
		return false, err
	}
	var id keyring.ID
	err = withFile(path, "_pragma=busy_timeout(30000)", func(file *sql.DB) error {
		var known bool // An older format has no such column.
		err := file.QueryRowContext(ctx,
			`SELECT COUNT(*) FROM pragma_table_info('instance') WHERE name = 'secret_key_id'`).Scan(&known)
		if err != nil || !known {
			return err
		}
		return file.QueryRowContext(ctx, `SELECT secret_key_id FROM instance`).Scan(&id)
	})
	switch {
	case err != nil:
		return false, fmt.Errorf("%s is not a sound Meterbook database: %w", path, err)
	case secretKeys == "":
		return id != "", nil
	}
	return id != "", keys.Check(id)
}

// CopiesBeside lists the copies of a SQLite database that upgrades and restores have left in its folder.
func CopiesBeside(location string) (files []string) {
	if IsPostgres(location) {
		return nil
	}
	entries, _ := os.ReadDir(filepath.Dir(location)) // They are only named in a warning.
	for _, entry := range entries {
		suffix, found := strings.CutPrefix(entry.Name(), filepath.Base(location))
		if found && (strings.HasPrefix(suffix, ".format-") || strings.HasPrefix(suffix, ".replaced-")) {
			files = append(files, entry.Name())
		}
	}
	return files
}
