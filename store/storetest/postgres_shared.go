package storetest

import (
	"context"
	"errors"
	"fmt"
	"os"
	"sync"
	"testing"

	"github.com/jackc/pgx/v5"

	"meterbook/store/db"
)

// shared serves all the tests of one package, from when the first needs it.
var shared struct {
	once    sync.Once
	cluster *Cluster
	err     error

	migrate  sync.Once
	migrated string // The name of a database that is only ever copied.
}

// Main is the TestMain of a package that uses PostgreSQL.
func Main(m *testing.M) (exitCode int) {
	exitCode = m.Run()
	if shared.cluster != nil {
		if err := shared.cluster.Remove(context.Background()); err != nil {
			fmt.Fprintln(os.Stderr, err)
		}
	}
	return exitCode
}

// PostgresURL returns the URL of an empty database.
func PostgresURL(t testing.TB) string {
	t.Helper()
	startShared(t)
	return Must(shared.cluster.NewDatabase(t.Context()))
}

// migratedURL is PostgresURL with the tables made, which copying does faster than migrating.
func migratedURL(t testing.TB) string {
	t.Helper()
	startShared(t)
	shared.migrate.Do(func() {
		location := PostgresURL(t)
		if err := Must(db.Open(t.Context(), location, db.Options{})).Close(); err != nil {
			t.Fatal(err)
		}
		shared.migrated = Must(pgx.ParseConfig(location)).Database
	})
	return Must(shared.cluster.copyDatabase(t.Context(), shared.migrated))
}

func startShared(t testing.TB) {
	t.Helper()
	shared.once.Do(func() { shared.cluster, shared.err = StartCluster(context.Background(), false) })
	NeedPostgres(t, shared.err)
}

// NeedPostgres ends a test if StartCluster failed.
func NeedPostgres(t testing.TB, err error) {
	t.Helper()
	if errors.Is(err, errNoPostgres) {
		Lacking(t, err.Error())
	} else if err != nil {
		t.Fatal(err)
	}
}

// Lacking skips a test whose tool is missing, except in CI, where it fails.
func Lacking(t testing.TB, message string) {
	t.Helper()
	if os.Getenv("CI") == "true" {
		t.Fatal(message)
	}
	t.Skip(message)
}
