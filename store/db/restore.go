package db

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"os"
	"time"

	"modernc.org/sqlite"
	sqlite3 "modernc.org/sqlite/lib"
)

// Restore puts a backup in a SQLite database's place. A database that is there
// is not deleted: it is moved to the path that is returned.
func Restore(ctx context.Context, file, location string) (replaced string, err error) {
	if err := checkDistinctFiles(location, file); err != nil {
		return "", err
	}
	err = snapshot(ctx, file, location, func(draft string, format int64) (string, error) {
		if err := checkFormat(format); err != nil {
			return "", fmt.Errorf("%s: %w", file, err)
		}
		if InUse(ctx, location) {
			return "", fmt.Errorf("%s is in use; stop its server first, or restore to another --database", location)
		}
		if err := markRestored(ctx, draft); err != nil {
			return "", fmt.Errorf("mark the copy of %s as restored: %w", file, err)
		}
		replaced, err = moveAside(location)
		return location, err
	})
	return replaced, err
}

// RestoreMarker names the setting that Restore leaves for whoever next opens the database.
const RestoreMarker = "restore_pending"

// markRestored comes before the copy gets its name, so that no crash leaves a restored database unmarked.
func markRestored(ctx context.Context, path string) error {
	return withFile(path, "", func(file *sql.DB) error {
		_, err := file.ExecContext(ctx, `INSERT INTO settings (name, value) VALUES ($1, 'true') ON CONFLICT DO NOTHING`,
			RestoreMarker)
		return err
	})
}

// InUse reports whether a SQLite database is open elsewhere. Whoever has one
// open in WAL mode holds a shared lock on it, even while idle.
func InUse(ctx context.Context, path string) bool {
	err := withFile(path, "_pragma=locking_mode(EXCLUSIVE)", func(file *sql.DB) error {
		_, err := file.ExecContext(ctx, `BEGIN EXCLUSIVE; ROLLBACK`)
		return err
	})
	failure, ok := errors.AsType[*sqlite.Error](err)
	return ok && failure.Code()&0xff == sqlite3.SQLITE_BUSY
}

// moveAside takes the journals too: left behind, they would be played into the restored file.
func moveAside(path string) (moved string, err error) {
	aside := path + ".replaced-" + time.Now().UTC().Format("20060102T150405.000Z")
	for _, suffix := range fileSuffixes {
		if err := os.Rename(path+suffix, aside+suffix); errors.Is(err, os.ErrNotExist) {
			continue
		} else if err != nil {
			return moved, err
		}
		if suffix == "" {
			moved = aside
		}
	}
	return moved, nil
}
