package db

import (
	"cmp"
	"database/sql"
	"errors"
)

// Columns lists where a row's columns go. Arguments and columns are `any`
// because database/sql has no other way to name them.
type Columns[T any] func(*T) []any

// Exec runs a statement.
func (tx *Tx) Exec(query string, args ...any) error {
	_, err := tx.Changed(query, args...)
	return err
}

// Changed runs a statement, and reports whether it touched any row.
func (tx *Tx) Changed(query string, args ...any) (bool, error) {
	result, err := tx.exec(query, args)
	if err != nil {
		return false, err
	}
	count, err := result.RowsAffected()
	return count > 0, err
}

func (tx *Tx) exec(query string, args []any) (sql.Result, error) {
	if err := tx.Flush(); err != nil {
		return nil, err
	}
	statement, err := tx.conn.prepare(tx.ctx, query)
	if err != nil {
		return nil, err
	}
	return statement.exec(tx.ctx, toSQL(args))
}

// ErrStop ends Each early, without an error.
var ErrStop = errors.New("stop")

// Each gives every row to visit, which must not use the transaction.
func Each[T any](tx *Tx, columns Columns[T], visit func(T) error, query string, args ...any) (err error) {
	if len(tx.conn.queue) > 0 {
		return errors.Join(Queue(tx, columns, visit, query, args...), tx.Flush())
	}
	statement, err := tx.conn.prepare(tx.ctx, query)
	if err != nil {
		return err
	}
	rows, err := statement.query(tx.ctx, toSQL(args))
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, rows.Close()) }()
	return cmp.Or(visitRows(rows, columns, visit), rows.Err())
}

// rowSource is the rows of a statement, or those of a queued query.
type rowSource interface {
	Next() bool
	Scan(targets ...any) error
	Err() error
}

// badRow is the failure to read a row that the database has returned.
type badRow struct{ error }

func (e badRow) Unwrap() error { return e.error }

// visitRows leaves it to the caller to ask the rows for their error.
func visitRows[T any](rows rowSource, columns Columns[T], visit func(T) error) error {
	var row, blank T
	targets := fromSQL(columns(&row))
	for rows.Next() {
		row = blank
		if err := rows.Scan(targets...); err != nil {
			return badRow{err}
		}
		if err := visit(row); errors.Is(err, ErrStop) {
			return nil
		} else if err != nil {
			return err
		}
	}
	return nil
}

// All returns every row.
func All[T any](tx *Tx, columns Columns[T], query string, args ...any) ([]T, error) {
	var all []T
	err := Each(tx, columns, func(row T) error {
		all = append(all, row)
		return nil
	}, query, args...)
	return all, err
}

// One returns the first row, if there is one.
func One[T any](tx *Tx, columns Columns[T], query string, args ...any) (row T, found bool, err error) {
	err = Each(tx, columns, func(first T) error {
		row, found = first, true
		return ErrStop
	}, query, args...)
	return row, found, err
}

// single is the Columns of a query with one column.
func single[T any](value *T) []any { return []any{value} }

// Value returns the one column of the first row. NULL, or no row, is zero.
func Value[T any](tx *Tx, query string, args ...any) (T, error) {
	value, _, err := One(tx, single[T], query, args...)
	return value, err
}

// Values returns the one column of every row.
func Values[T any](tx *Tx, query string, args ...any) ([]T, error) {
	return All(tx, single[T], query, args...)
}
