package db

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"meterbook/store/db/durable"
)

var errUsePgDump = errors.New("this works on SQLite files; back up PostgreSQL with pg_dump, and restore it with pg_restore")

// Backup writes a consistent copy of a SQLite database, which may be in use, and
// does not migrate it. The file appears, or is replaced, only once it is whole.
func Backup(ctx context.Context, location, file string) error {
	if err := checkDistinctFiles(location, file); err != nil {
		return err
	}
	return snapshot(ctx, location, file, func(string, int64) (string, error) { return file, nil })
}

// backUpFormat backs up a database that is about to be migrated. The copy is named for its own format, in case another
// process has migrated the database meanwhile.
func backUpFormat(ctx context.Context, path string) (file string, err error) {
	err = snapshot(ctx, path, path, func(_ string, format int64) (string, error) {
		file = fmt.Sprintf("%s.format-%d", path, format)
		return file, nil
	})
	return file, err
}

func checkDistinctFiles(location, file string) error {
	if IsPostgres(location) || IsPostgres(file) {
		return errUsePgDump
	}
	for _, suffix := range fileSuffixes {
		own, errOwn := os.Stat(location + suffix)
		other, errOther := os.Stat(file)
		if errOwn == nil && errOther == nil && os.SameFile(own, other) {
			return fmt.Errorf("%s is the database itself; name another file", file)
		}
	}
	return nil
}

// fileSuffixes name the files of one SQLite database.
var fileSuffixes = [...]string{"", "-wal", "-shm", "-journal"}

// snapshot copies a database into the folder of near, checks the copy, and then
// asks for its name.
func snapshot(ctx context.Context, path, near string, name func(draft string, format int64) (string, error)) (err error) {
	if _, err := os.Stat(path); err != nil {
		return err
	}
	draft, err := durable.Create(filepath.Dir(near))
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, draft.Discard()) }()
	if err := withFile(path, "_pragma=busy_timeout(30000)", func(source *sql.DB) error {
		_, err := source.ExecContext(ctx, `VACUUM INTO $1`, draft.Name())
		return err
	}); err != nil {
		return fmt.Errorf("copy %s: %w", path, err)
	}
	format, err := inspect(ctx, draft.Name())
	if err != nil {
		return fmt.Errorf("%s is not a sound Meterbook database: %w", path, err)
	}
	file, err := name(draft.Name(), format)
	if err != nil {
		return err
	}
	return draft.Keep(file)
}

// inspect returns a file's format, unless it is damaged.
func inspect(ctx context.Context, path string) (format int64, err error) {
	err = withFile(path, "", func(file *sql.DB) error {
		var verdict string
		if err := file.QueryRowContext(ctx, `PRAGMA quick_check(1)`).Scan(&verdict); err != nil {
			return err
		}
		if verdict != "ok" {
			return errors.New(verdict)
		}
		return file.QueryRowContext(ctx, `SELECT MAX(version_id) FROM goose_db_version, instance`).Scan(&format)
	})
	return format, err
}

// withFile opens a SQLite file as it is, without making or migrating it.
func withFile(path, settings string, work func(*sql.DB) error) error {
	file, err := sql.Open("sqlite", fileURI(path)+"?mode=rw&"+settings)
	if err != nil {
		return err
	}
	return errors.Join(work(file), file.Close())
}

func fileURI(path string) string {
	return "file:" + strings.NewReplacer("%", "%25", "?", "%3F", "#", "%23").Replace(filepath.Clean(path))
}
