package db_test

import (
	"context"
	"database/sql/driver"
	"errors"
	"sync"
	"testing"

	"modernc.org/sqlite"

	"meterbook/store/db"
	. "meterbook/store/storetest"
)

// endless never returns, and takes no more memory as it goes on.
const endless = `WITH RECURSIVE numbers (n) AS (SELECT 1 UNION ALL SELECT 1 FROM numbers) `

// announced has a function to call for each query that is waiting to say that it runs.
var announced sync.Map

func init() {
	sqlite.MustRegisterScalarFunction("announce", 1, func(_ *sqlite.FunctionContext, args []driver.Value) (driver.Value, error) {
		if call, found := announced.LoadAndDelete(args[0]); found {
			call.(context.CancelFunc)()
		}
		return int64(1), nil
	})
}

func TestARunningQueryStopsWhenItsReadIsCancelled(t *testing.T) {
	eachLocation(t, func(t *testing.T, location string) {
		database := open(t, location)
		running := func() (count int64) {
			check(t, database.Run(t.Context(), db.SingleRead, func(tx *db.Tx) (err error) {
				count, err = db.Value[int64](tx,
					`SELECT COUNT(*) FROM pg_stat_activity WHERE datname = current_database() AND wait_event = 'PgSleep'`)
				return err
			}))
			return count
		}
		for _, mode := range []db.Mode{db.Read, db.SingleRead} {
			ctx, cancel := context.WithCancel(t.Context())
			defer cancel()
			query := endless + `SELECT SUM(announce($1)) FROM numbers`
			announced.Store(location, cancel)
			result := make(chan error)
			if db.IsPostgres(location) {
				query = `SELECT 1 FROM pg_sleep(1e6) WHERE $1 <> ''`
			}
			go func() {
				result <- database.Run(ctx, mode, func(tx *db.Tx) error {
					_ = Failure(db.Value[int64](tx, query, location)) // Run must report it all the same.
					return nil
				})
			}()
			if db.IsPostgres(location) {
				for running() == 0 {
					continue
				}
				cancel()
				for running() > 0 { // PostgreSQL stops too, and not just the wait for it.
					continue
				}
			}
			if err := <-result; !errors.Is(err, context.Canceled) {
				t.Errorf("mode %d gave %v", mode, err)
			}
			wantSources(t, database, 0)
		}
	})
}

func TestACancelledReadGetsNoMoreRowsAndRunsNoMoreQueries(t *testing.T) {
	eachLocation(t, func(t *testing.T, location string) {
		database := open(t, location)
		ctx, cancel := context.WithCancel(t.Context())
		defer cancel()
		var errs []error
		errs = append(errs, database.Run(ctx, db.Read, func(tx *db.Tx) error {
			rows := db.Each(tx, func(n *int64) []any { return []any{n} }, func(int64) error {
				cancel()
				return nil
			}, endless+`SELECT n FROM numbers`)
			errs = append(errs, rows, Failure(db.Value[int64](tx, `SELECT 1`)))
			return nil
		}))
		for i, err := range errs {
			if err == nil {
				t.Errorf("step %d went on", i)
			}
		}
		wantSources(t, database, 0)
	})
}

func TestAWriteOutlivesItsRequest(t *testing.T) {
	eachLocation(t, func(t *testing.T, location string) {
		database := open(t, location)
		ctx, cancel := context.WithCancel(t.Context())
		defer cancel()
		check(t, database.Run(ctx, db.Write, func(tx *db.Tx) error {
			cancel()
			return tx.Exec(`INSERT INTO sources (name) VALUES ('gateway')`)
		}))
		wantSources(t, database, 1)
	})
}
