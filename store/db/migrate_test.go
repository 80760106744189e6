package db

import (
	"database/sql"
	"errors"
	"path/filepath"
	"testing"
)

func TestAnOlderFormatIsBackedUpBeforeItIsMigrated(t *testing.T) {
	ctx, path := t.Context(), filepath.Join(t.TempDir(), "old.db")
	must := func(err error) {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
	}
	must(prepareFile(path, true))
	must(withFile(path, "", func(file *sql.DB) error {
		provider, err := (&DB{sql: file}).provider()
		must(err)
		_, errUp := provider.UpTo(ctx, 1)
		_, err = file.ExecContext(ctx, `UPDATE instance SET decided = TRUE`)
		return errors.Join(errUp, err)
	}))
	must(Backup(ctx, path, path+".by-hand"))
	for range 2 {
		db, err := Open(ctx, path, Options{})
		must(err)
		must(db.Close())
	}
	for file, want := range map[string]int64{path: latestFormat(), path + ".format-1": 1, path + ".by-hand": 1} {
		if format, err := inspect(ctx, file); format != want || err != nil {
			t.Errorf("%s has format %d, not %d: %v", file, format, want, err)
		}
	}
	if copies, _ := filepath.Glob(path + ".format-*"); len(copies) != 1 {
		t.Errorf("one migration left %v", copies)
	}
}

func TestAMigrationThatAnotherProcessHasAppliedIsNotRunAgain(t *testing.T) {
	ctx := t.Context()
	db, err := Open(ctx, filepath.Join(t.TempDir(), "new.db"), Options{Create: true, Disposable: true})
	if err != nil {
		t.Fatal(err)
	}
	tx, err := db.sql.BeginTx(ctx, nil)
	if err != nil {
		t.Fatal(err)
	}
	const script = `CREATE TABLE runs (n INTEGER)` // Fails the second time.
	if err := db.applyOnce(latestFormat(), script).RunTx(ctx, tx); !errors.Is(err, errAlreadyMigrated) {
		t.Errorf("a migration that is applied: %v", err)
	}
	if err := db.applyOnce(latestFormat()+1, script).RunTx(ctx, tx); err != nil {
		t.Errorf("one that is due: %v", err)
	}
	if err := errors.Join(tx.Rollback(), db.Close()); err != nil {
		t.Error(err)
	}
}
