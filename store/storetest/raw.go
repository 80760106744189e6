package storetest

import (
	"database/sql"
	"fmt"
	"slices"

	"meterbook/store/db"
)

// raw runs some work on a connection of its own, past the store.
func (s *Shop) raw(work func(*sql.DB)) {
	driver := "sqlite"
	location := "file:" + s.Location + "?_pragma=busy_timeout(30000)"
	if db.IsPostgres(s.Location) {
		driver, location = "pgx", s.Location
	}
	database := Must(sql.Open(driver, location))
	defer func() { s.OK(database.Close()) }()
	work(database)
}

// Exec runs SQL behind the store's back, and returns the database's error.
func (s *Shop) Exec(statement string) (err error) {
	s.raw(func(database *sql.DB) { _, err = database.ExecContext(s.Ctx, statement) })
	return err
}

// FileInRunsOf sets the size of the segments of SQLite's event index, if there are no events yet.
func (s *Shop) FileInRunsOf(size int) {
	if !db.IsPostgres(s.Location) {
		s.OK(s.Exec(fmt.Sprintf(`UPDATE filing SET run_size = %d WHERE NOT EXISTS (SELECT 1 FROM events)`, size)))
	}
}

// Unchanged fails the test if some work changes any row, outside the log of refused events.
func (s *Shop) Unchanged(work func()) {
	s.T.Helper()
	before := s.dump()
	work()
	after := s.dump()
	for _, pair := range [][2][]string{{before, after}, {after, before}} {
		for _, row := range pair[0] {
			if !slices.Contains(pair[1], row) {
				s.T.Errorf("nothing should have changed, but this row has come or gone: %s", row)
			}
		}
	}
}

func (s *Shop) dump() (all []string) {
	tables := `SELECT name FROM sqlite_schema WHERE type = 'table'`
	if db.IsPostgres(s.Location) {
		tables = `SELECT tablename FROM pg_tables WHERE schemaname = 'public'`
	}
	s.raw(func(database *sql.DB) {
		for _, table := range s.rows(database, tables) {
			if name := table[0].String; name != "refusals" {
				for _, row := range s.rows(database, `SELECT * FROM `+name) {
					all = append(all, fmt.Sprint(name, row))
				}
			}
		}
	})
	return all
}

func (s *Shop) rows(database *sql.DB, query string) (all [][]sql.NullString) {
	rows, err := database.QueryContext(s.Ctx, query)
	s.OK(err)
	defer func() { s.OK(rows.Close()) }()
	for rows.Next() {
		row := make([]sql.NullString, len(Must(rows.Columns())))
		targets := make([]any, len(row))
		for i := range row {
			targets[i] = &row[i]
		}
		s.OK(rows.Scan(targets...))
		all = append(all, row)
	}
	s.OK(rows.Err())
	return all
}
