package db

import (
	"cmp"
	"context"
	"database/sql"
	"database/sql/driver"
	"errors"
	"fmt"
	"io"
	"regexp"
	"strconv"
)

// statement is a query that waits for its arguments, which toSQL has converted.
type statement interface {
	exec(ctx context.Context, args []any) (sql.Result, error)
	query(ctx context.Context, args []any) (openRows, error)
	Close() error
}

type openRows interface {
	rowSource
	io.Closer
}

// postgresStatement is a statement that PostgreSQL has prepared.
type postgresStatement struct{ *sql.Stmt }

func preparePostgres(ctx context.Context, conn *sql.Conn, query string) (s postgresStatement, err error) {
	s.Stmt, err = conn.PrepareContext(ctx, query)
	return s, err
}

func (s postgresStatement) exec(ctx context.Context, args []any) (sql.Result, error) {
	return s.ExecContext(ctx, args...)
}

func (s postgresStatement) query(ctx context.Context, args []any) (openRows, error) {
	return s.QueryContext(ctx, args...) //nolint:rowserrcheck // Whoever reads the rows checks them.
}

// sqliteStatement goes straight to the driver. What database/sql adds, so that goroutines can share a connection,
// takes a fifth of a short statement's time; ours have one user at a time, and keep their connection.
type sqliteStatement struct {
	driverStatement
	// places has the argument of each placeholder, from 1. It is nil if the query has only ?.
	places []int
}

// The driver looks up the name of a numbered placeholder each time that it binds one, so they are all turned into ?.
var numberedPlaceholder = regexp.MustCompile(`\$\d+`)

type driverStatement interface {
	driver.StmtExecContext
	driver.StmtQueryContext
	io.Closer
}

func prepareSQLite(conn *sql.Conn, query string) (s sqliteStatement, err error) {
	query = numberedPlaceholder.ReplaceAllStringFunc(query, func(placeholder string) string {
		place, _ := strconv.Atoi(placeholder[1:])
		s.places = append(s.places, place)
		return "?"
	})
	err = conn.Raw(func(raw any) error {
		prepared, err := raw.(driver.Conn).Prepare(query)
		if err == nil {
			s.driverStatement = prepared.(driverStatement)
		}
		return err
	})
	return s, err
}

func (s sqliteStatement) exec(ctx context.Context, args []any) (sql.Result, error) {
	values, err := s.values(args)
	if err != nil {
		return nil, err
	}
	return s.ExecContext(ctx, values)
}

func (s sqliteStatement) query(ctx context.Context, args []any) (openRows, error) {
	values, err := s.values(args)
	if err != nil {
		return nil, err
	}
	rows, err := s.QueryContext(ctx, values)
	if err != nil {
		return nil, err
	}
	return &sqliteRows{ctx: ctx, rows: rows, row: make([]driver.Value, len(rows.Columns()))}, nil
}

// values returns the value of each placeholder.
func (s sqliteStatement) values(args []any) (_ []driver.NamedValue, err error) {
	values := make([]driver.NamedValue, cmp.Or(len(s.places), len(args)))
	for i := range values {
		place := i + 1
		if s.places != nil {
			place = s.places[i]
		}
		if place > len(args) {
			return nil, fmt.Errorf("the query has no argument for $%d", place)
		}
		values[i].Ordinal = i + 1
		if values[i].Value, err = driver.DefaultParameterConverter.ConvertValue(args[place-1]); err != nil {
			return nil, fmt.Errorf("convert the argument for $%d: %w", place, err)
		}
	}
	return values, nil
}

type sqliteRows struct {
	ctx  context.Context
	rows driver.Rows
	row  []driver.Value
	err  error
}

func (r *sqliteRows) Next() bool {
	if r.err = r.ctx.Err(); r.err == nil {
		r.err = r.rows.Next(r.row)
	}
	return r.err == nil
}

// Scan takes what fromSQL returns.
func (r *sqliteRows) Scan(targets ...any) error {
	if len(targets) != len(r.row) {
		return fmt.Errorf("cannot read %d columns into %d values", len(r.row), len(targets))
	}
	for i, target := range targets {
		if err := target.(sql.Scanner).Scan(r.row[i]); err != nil {
			return fmt.Errorf("read the column %s: %w", r.rows.Columns()[i], err)
		}
	}
	return nil
}

func (r *sqliteRows) Err() error {
	if errors.Is(r.err, io.EOF) {
		return nil
	}
	return r.err
}

func (r *sqliteRows) Close() error { return r.rows.Close() }
