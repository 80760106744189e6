package db_test

import (
	"fmt"
	"slices"
	"testing"

	"meterbook/store/db"
	. "meterbook/store/storetest"
)

func TestAnyNumberOfRowsIsInsertedInOrder(t *testing.T) {
	eachLocation(t, func(t *testing.T, location string) {
		database := open(t, location)
		var want []string
		for _, count := range []int{0, 1, 3, 64, 203} {
			var values []any
			for range count {
				name := fmt.Sprintf(`{"NULL",\ %d}`, -len(want))
				values, want = append(values, name), append(want, name)
			}
			check(t, database.Run(t.Context(), db.Write, func(tx *db.Tx) error {
				return tx.InsertRows("sources", []string{"name"}, values)
			}))
		}
		check(t, database.Run(t.Context(), db.Read, func(tx *db.Tx) error {
			got, err := db.Values[string](tx, `SELECT name FROM sources ORDER BY seq`)
			if !slices.Equal(got, want) {
				t.Errorf("stored %q", got)
			}
			return err
		}))
	})
}

func TestInsertedRowsMayHaveNullsAndFailTogether(t *testing.T) {
	eachLocation(t, func(t *testing.T, location string) {
		database := open(t, location)
		exec(t, database, `CREATE TABLE kept (id BIGINT PRIMARY KEY, note TEXT)`)
		insert := func(values ...any) error {
			return database.Run(t.Context(), db.Write, func(tx *db.Tx) error {
				return tx.InsertRows("kept", []string{"id", "note"}, values)
			})
		}
		check(t, insert(1, nil, 2, "two"))
		if insert(3, "three", 2, "again") == nil || insert(4, nil, 2, nil) == nil {
			t.Error("a key was stored twice")
		}
		check(t, database.Run(t.Context(), db.Read, func(tx *db.Tx) error {
			got, err := db.Values[string](tx, `SELECT COALESCE(note, 'none') FROM kept ORDER BY id`)
			if fmt.Sprint(got) != "[none two]" {
				t.Errorf("stored %q", got)
			}
			return err
		}))
	})
}

func TestAQueuedQueryRunsInItsTurnAndItsFailureUndoesTheTransaction(t *testing.T) {
	eachLocation(t, func(t *testing.T, location string) {
		database := open(t, location)
		add := func(tx *db.Tx, into *string) error {
			return db.Queue(tx, func(name *string) []any { return []any{name} }, func(name string) error {
				*into = name
				return nil
			}, `INSERT INTO sources (name) VALUES ('gateway') RETURNING name`)
		}
		var name string
		if database.Run(t.Context(), db.Write, func(tx *db.Tx) error {
			check(t, add(tx, &name))
			if count := countSources(tx); count != 1 || name != "gateway" {
				t.Errorf("after the next query there are %d sources, and the name is %q", count, name)
			}
			return add(tx, &name)
		}) == nil {
			t.Error("a name was stored twice")
		}
		wantSources(t, database, 0)
	})
}

func TestTheDatabaseKeepsWhatEventsReferTo(t *testing.T) {
	Each(t, "2026-04-01T00:00:00Z", func(t *testing.T, s *Shop) {
		s.Publish("starter")
		s.Customer("acme", "USD", "10")
		s.Resource("app", "acme", "api", "")
		s.Send("app", "request", "", `{}`)
		database := open(t, s.Location)
		const copyEvent = `INSERT INTO events (id, source_seq, resource_seq, period_start, at, time_by_clock, type, data, sets_level)
			SELECT 'other', source_seq + %d, resource_seq + %d, period_start, at, time_by_clock, type, data, sets_level FROM events`
		run := func(statement string) error {
			return database.Run(t.Context(), db.DryRun, func(tx *db.Tx) error { return tx.Exec(statement) })
		}
		s.OK(run(fmt.Sprintf(copyEvent, 0, 0)))
		for _, statement := range []string{
			fmt.Sprintf(copyEvent, 1, 0), fmt.Sprintf(copyEvent, 0, 1),
			`UPDATE events SET source_seq = 99`, `UPDATE events SET resource_seq = 99`,
			`DELETE FROM sources`, `UPDATE sources SET seq = 99`, `DELETE FROM resources`,
		} {
			if run(statement) == nil {
				t.Errorf("this was allowed: %s", statement)
			}
		}
	})
}
