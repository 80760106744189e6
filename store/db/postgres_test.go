package db_test

import (
	"context"
	"path/filepath"
	"testing"

	"github.com/jackc/pgx/v5"

	"meterbook/billing"
	"meterbook/store/db"
	. "meterbook/store/storetest"
)

// A session keeps the setting that it began with, as a connection stays with the server that it reached.
func TestConnectionsToAReadOnlyServerAreDropped(t *testing.T) {
	t.Parallel()
	ctx, location := t.Context(), PostgresURL(t)
	check(t, Must(db.Open(ctx, location, db.Options{})).Close())
	admin := Must(pgx.Connect(ctx, location))
	defer func() { check(t, admin.Close(context.Background())) }()
	setReadOnly := func(value string) {
		Must(admin.Exec(ctx, `ALTER DATABASE `+admin.Config().Database+` SET default_transaction_read_only = `+value))
	}
	add := func(tx *db.Tx) error { return tx.Exec(`INSERT INTO sources (name) VALUES ('gateway')`) }

	setReadOnly("on")
	database := open(t, location)
	for what, err := range map[string]error{
		"a write": database.Run(ctx, db.Write, add), "the probe": database.CheckWritable(ctx),
	} {
		if billing.CodeOf(err) != billing.Busy {
			t.Errorf("%s on a read-only server: %v", what, err)
		}
	}
	wantSources(t, database, 0)
	check(t, database.Run(ctx, db.Write, func(*db.Tx) error { return nil })) // Connects a writer.

	setReadOnly("off")
	check(t, database.Run(ctx, db.Write, add))
	check(t, database.Run(ctx, db.SingleRead, func(tx *db.Tx) error {
		if Must(db.Value[string](tx, `SHOW transaction_read_only`)) != "off" {
			t.Error("a reader has stayed with the read-only server")
		}
		return nil
	}))
	check(t, database.CheckWritable(ctx))
	wantSources(t, database, 1)
}

func TestADirectConnectionPreparesItsStatements(t *testing.T) {
	t.Parallel()
	check(t, open(t, PostgresURL(t)).Run(t.Context(), db.Read, func(tx *db.Tx) error {
		prepared, err := db.Value[int64](tx, `SELECT COUNT(*) FROM pg_prepared_statements WHERE statement LIKE 'SELECT COUNT%'`)
		if prepared != 1 {
			t.Errorf("%d statements are prepared, want this one", prepared)
		}
		return err
	}))
}

func TestACopyLeavesOutOtherProgramsTables(t *testing.T) {
	t.Parallel()
	to, from := open(t, PostgresURL(t)), open(t, filepath.Join(t.TempDir(), "meterbook.db"))
	exec(t, from, `INSERT INTO sources (name) VALUES ('gateway')`)
	for _, table := range []string{"_litestream_seq", "_litestream_lock", "my report"} {
		exec(t, from, `CREATE TABLE "`+table+`" AS SELECT 1 AS id`)
	}
	check(t, Failure(from.Copy(t.Context(), to, func(int) {})))
	wantSources(t, to, 1)
}
