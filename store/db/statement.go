package db

import (
	"context"
	"database/sql"
	"database/sql/driver"
	"errors"
	"fmt"
	"io"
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
type sqliteStatement struct{ driverStatement }

type driverStatement interface {
	driver.StmtExecContext
	driver.StmtQueryContext
	io.Closer
}

func prepareSQLite(conn *sql.Conn, query string) (s sqliteStatement, err error) {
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
	values, err := driverValues(args)
	if err != nil {
		return nil, err
	}
	return s.ExecContext(ctx, values)
}

func (s sqliteStatement) query(ctx context.Context, args []any) (openRows, error) {
	values, err := driverValues(args)
	if err != nil {
		return nil, err
	}
	rows, err := s.QueryContext(ctx, values)
	if err != nil {
		return nil, err
	}
	return &sqliteRows{ctx: ctx, rows: rows, row: make([]driver.Value, len(rows.Columns()))}, nil
}

func driverValues(args []any) ([]driver.NamedValue, error) {
	values := make([]driver.NamedValue, len(args))
	for i, arg := range args {
		value, err := driver.DefaultParameterConverter.ConvertValue(arg)
		if err != nil {
			return nil, fmt.Errorf("convert argument %d: %w", i+1, err)
		}
		values[i] = driver.NamedValue{Ordinal: i + 1, Value: value}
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
