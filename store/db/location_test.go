package db_test

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/jackc/pgx/v5"

	"meterbook/store/db"
	. "meterbook/store/storetest"
)

func TestPostgresSettingsAreToldFromPaths(t *testing.T) {
	for location, want := range map[string]bool{
		"postgresql://db/meterbook":               true,
		"host=db password=secret":                 true,
		" user = me password='a b;c' host = db":   true,
		"dbname=meterbook":                        true,
		"service=billing":                         true,
		"meterbook.db":                            false,
		"/data/host=a/meterbook.db":               false,
		"year=2026/meterbook.db":                  false,
		"host=db;database=meterbook;password=abc": false,
	} {
		if got := db.IsPostgres(location); got != want {
			t.Errorf("IsPostgres(%q) = %v", location, got)
		}
	}
}

func TestPostgresSettingsOpenPostgres(t *testing.T) {
	t.Parallel()
	location := PostgresURL(t)
	c := Must(pgx.ParseConfig(location))
	settings := fmt.Sprintf("host=%s port=%d user=%s password=unused dbname=%s", c.Host, c.Port, c.User, c.Database)
	exec(t, open(t, settings), `INSERT INTO sources (name) VALUES ('by settings')`)
	wantSources(t, open(t, location), 1)
}

func wantSources(t *testing.T, database *db.DB, want int64) {
	t.Helper()
	check(t, database.Run(t.Context(), db.Read, func(tx *db.Tx) error {
		if got := countSources(tx); got != want {
			t.Errorf("there are %d sources, want %d", got, want)
		}
		return nil
	}))
}

func TestAnAddressMakesNoFileAndItsPasswordIsNotRepeated(t *testing.T) {
	t.Chdir(t.TempDir())
	for _, location := range []string{
		"", ":memory:", "file:meterbook.db?mode=rwc", "user=me password=hunter2", "Host=db;Username=me;Password=hunter2",
		`"host=db password=hunter2"`, "mysql://me:hunter2@db/meterbook", "jdbc:postgresql://db/meterbook?password=hunter2",
		"host=127.0.0.1 port=none password = hunter2", "postgres://me:hunter2/@127.0.0.1/meterbook",
	} {
		err := Failure(db.Open(t.Context(), location, db.Options{Create: true}))
		if err == nil || strings.Contains(err.Error(), "hunter2") {
			t.Errorf("%q: %v", location, err)
		}
	}
	if files := Must(filepath.Glob("*")); len(files) > 0 {
		t.Errorf("made %q", files)
	}
}

func TestAFileNamedLikePostgresSettingsIsNotPassedOver(t *testing.T) {
	t.Chdir(t.TempDir())
	const settings = "host=127.0.0.1 port=1 dbname=meterbook"
	check(t, os.WriteFile(settings, nil, 0o600))
	err := Failure(db.Open(t.Context(), settings, db.Options{Create: true}))
	if err == nil || !strings.Contains(err.Error(), "rename it") {
		t.Errorf("want advice to rename the file, got %v", err)
	}
	wantSources(t, open(t, "./"+settings), 0)
}
