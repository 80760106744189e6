package db_test

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"meterbook/billing"
	"meterbook/billing/exact"
	"meterbook/billing/money"
	"meterbook/store/db"
	. "meterbook/store/storetest"
)

func TestMain(m *testing.M) { Main(m) }

func eachLocation(t *testing.T, test func(t *testing.T, location string)) {
	t.Helper()
	t.Parallel()
	t.Run("sqlite", func(t *testing.T) { test(t, filepath.Join(t.TempDir(), "50% off? #1.db")) })
	t.Run("postgres", func(t *testing.T) { test(t, PostgresURL(t)) })
}

func open(t *testing.T, location string) *db.DB {
	t.Helper()
	database := Must(db.Open(t.Context(), location, db.Options{Create: true, Disposable: true}))
	t.Cleanup(func() { check(t, database.Close()) })
	return database
}

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func exec(t *testing.T, database *db.DB, query string, args ...any) {
	t.Helper()
	check(t, database.Run(t.Context(), db.Write, func(tx *db.Tx) error { return tx.Exec(query, args...) }))
}

func countSources(tx *db.Tx) int64 { return Must(db.Value[int64](tx, `SELECT COUNT(*) FROM sources`)) }

func TestADatabaseNewerThanTheProgramIsRefused(t *testing.T) {
	eachLocation(t, func(t *testing.T, location string) {
		exec(t, open(t, location), `INSERT INTO goose_db_version (version_id, is_applied) VALUES (9999, TRUE)`)
		if err := Failure(db.Open(t.Context(), location, db.Options{})); err == nil ||
			!strings.Contains(err.Error(), "format 9999") {
			t.Errorf("want a refusal that names the format, got %v", err)
		}
	})
}

func TestServersThatStartTogetherAllOpenANewDatabase(t *testing.T) {
	eachLocation(t, func(t *testing.T, location string) {
		check(t, errors.Join(AtOnce(3, func(int) error {
			database, err := db.Open(t.Context(), location, db.Options{Create: true, Disposable: true})
			if err != nil {
				return err
			}
			return database.Close()
		})...))
	})
}

func TestAFileIsMadeOnlyWhenAskedForAndIsPrivateAndDurable(t *testing.T) {
	path := filepath.Join(t.TempDir(), "meterbook.db")
	if err := Failure(db.Open(t.Context(), path, db.Options{})); err == nil ||
		!strings.Contains(err.Error(), "there is no "+path) {
		t.Errorf("want the missing file named, got %v", err)
	}
	database := Must(db.Open(t.Context(), path, db.Options{Create: true}))
	if mode := Must(os.Stat(path)).Mode(); mode.Perm() != 0o600 {
		t.Errorf("mode = %v", mode)
	}
	check(t, database.Run(t.Context(), db.Write, func(tx *db.Tx) error {
		got := fmt.Sprint(Must(db.Value[int64](tx, `PRAGMA synchronous`)), Must(db.Value[int64](tx, `PRAGMA foreign_keys`)))
		if got != "2 1" {
			t.Errorf("synchronous and foreign_keys = %s, want FULL and on", got)
		}
		return nil
	}))
	check(t, database.Close())
}

func TestOnlyAWriteThatSucceedsIsKept(t *testing.T) {
	eachLocation(t, func(t *testing.T, location string) {
		database, failure := open(t, location), errors.New("refused")
		add := func(mode db.Mode, name string, then func() error) error {
			return database.Run(t.Context(), mode, func(tx *db.Tx) error {
				return errors.Join(tx.Exec(`INSERT INTO sources (name) VALUES ($1)`, name), then())
			})
		}
		if err := add(db.Write, "failed", func() error { return failure }); !errors.Is(err, failure) {
			t.Errorf("want the work's own error, got %v", err)
		}
		func() {
			defer func() { _ = recover() }()
			check(t, add(db.Write, "panicked", func() error { panic("a bug") }))
		}()
		check(t, add(db.DryRun, "rehearsed", func() error { return nil }))
		check(t, database.Run(t.Context(), db.Read, func(tx *db.Tx) error {
			before := countSources(tx)
			check(t, add(db.Write, "kept", func() error { return nil }))
			if after := countSources(tx); before != 0 || after != 0 {
				t.Errorf("one snapshot saw %d rows and then %d", before, after)
			}
			return nil
		}))
		check(t, database.Run(t.Context(), db.Read, func(tx *db.Tx) error {
			if names := Must(db.Values[string](tx, `SELECT name FROM sources`)); fmt.Sprint(names) != "[kept]" {
				t.Errorf("stored: %v", names)
			}
			return nil
		}))
	})
}

func TestAmountsTimesAndNumbersComeBackExactly(t *testing.T) {
	type row struct {
		amount    money.Amount
		at, never time.Time
		number    exact.Number
		text      string
	}
	eachLocation(t, func(t *testing.T, location string) {
		database := open(t, location)
		exec(t, database, `CREATE TABLE kept (amount BIGINT, at BIGINT, never BIGINT, number TEXT, text TEXT)`)
		exec(t, database, `INSERT INTO kept VALUES ($1, $2, $3, $4, $5)`,
			money.Limit-1, Time("2026-04-01T08:00:00.000001+08:00"), time.Time{}, exact.Ratio(1, 3), "仓库 '; --")
		check(t, database.Run(t.Context(), db.Read, func(tx *db.Tx) error {
			r, _, err := db.One(tx, func(r *row) []any {
				return []any{&r.amount, &r.at, &r.never, &r.number, &r.text}
			}, `SELECT * FROM kept`)
			got := fmt.Sprintln(r.amount, r.at.Format(time.RFC3339Nano), r.never.IsZero(), r.number.Mul(exact.Int(3)),
				r.text)
			if want := "999999999999.999999 2026-04-01T00:00:00.000001Z true 1 仓库 '; --\n"; got != want {
				t.Errorf("got %swant %s", got, want)
			}
			return err
		}))
	})
}

func TestPagesCoverAListOnceInEitherDirection(t *testing.T) {
	list := db.List[int64]{
		Select: `SELECT seq FROM sources`, Columns: func(seq *int64) []any { return []any{seq} },
		Order: []string{"seq"}, Key: func(seq int64) []int64 { return []int64{seq} },
	}
	eachLocation(t, func(t *testing.T, location string) {
		database := open(t, location)
		exec(t, database, `INSERT INTO sources (name) VALUES ('a 5%'), ('b 5%'), ('c 50'), ('d 5%'), ('e 5%')`)
		check(t, database.Run(t.Context(), db.Read, func(tx *db.Tx) error {
			for newestFirst, want := range map[bool]string{false: "[[1 2] [4 5]]", true: "[[5 4] [2 1]]"} {
				var pages [][]int64
				for p := (billing.Paging{Limit: 2, NewestFirst: newestFirst}); len(pages) == 0 || p.After != ""; {
					page := Must(list.Page(tx, new(db.Where).AndContains("name", "5%"), p))
					pages, p.After = append(pages, page.Items), page.Next
				}
				if fmt.Sprint(pages) != want {
					t.Errorf("pages = %v, want %s", pages, want)
				}
			}
			if err := Failure(list.Page(tx, new(db.Where),
				billing.Paging{After: "1.x"})); billing.CodeOf(err) != billing.Invalid {
				t.Errorf("a bad cursor gave %v", err)
			}
			return nil
		}))
	})
}

func TestASearchFindsCapitalsBeyondASCII(t *testing.T) {
	eachLocation(t, func(t *testing.T, location string) {
		database := open(t, location)
		exec(t, database, `INSERT INTO sources (name) VALUES ('Österreich GmbH'), ('Osterreich')`)
		searches := []string{"Österreich gmbh"}
		if !db.IsPostgres(location) { // There it depends on the database's locale.
			searches = append(searches, "österreich")
		}
		for _, search := range searches {
			check(t, database.Run(t.Context(), db.Read, func(tx *db.Tx) error {
				w := new(db.Where).AndContains("name", search)
				found, err := db.Values[string](tx, `SELECT name FROM sources`+w.String(), w.Args...)
				if fmt.Sprint(found) != "[Österreich GmbH]" {
					t.Errorf("%s found %q", search, found)
				}
				return err
			}))
		}
	})
}

func TestAConnectionThatEndsInATransactionIsATransientFailure(t *testing.T) {
	t.Parallel()
	database := open(t, PostgresURL(t))
	check(t, database.Run(t.Context(), db.Read, func(tx *db.Tx) error {
		countSources(tx)
		return nil
	}))
	var failures []error
	_ = database.Run(t.Context(), db.Read, func(tx *db.Tx) error {
		for _, query := range []string{
			`SELECT pg_terminate_backend(pg_backend_pid())`, `SELECT 1`, `SELECT COUNT(*) FROM sources`,
		} {
			failures = append(failures, tx.Exec(query))
		}
		return nil
	})
	for i, failure := range failures {
		if !db.IsTransient(failure) {
			t.Errorf("query %d gave %v", i, failure)
		}
	}
	check(t, database.Run(t.Context(), db.Read, func(tx *db.Tx) error { return tx.Exec(`SELECT 1`) }))
}
