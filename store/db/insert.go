package db

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/jackc/pgx/v5/pgconn"
)

// errInsertConflict makes a transaction run again, when it will see the other transaction's row.
var errInsertConflict = errors.New("another transaction has stored the same row")

// maxRowsPerInsert is a power of two. Larger statements are no quicker.
const maxRowsPerInsert = 64

// InsertRows adds rows in their order. Values has one for each column, row after row, and is overwritten.
// If PostgreSQL has one of the rows already, the transaction is run again. As with Queue, the error may come later.
func (tx *Tx) InsertRows(table string, columns []string, values []any) error {
	for i, value := range values {
		values[i] = plainValue(value)
	}
	if len(values) == 0 {
		return nil
	}
	if tx.postgres {
		tx.queueInsert(table, columns, values)
		return nil
	}
	// The sizes are powers of two, so that a connection has few statements to prepare.
	for rows := maxRowsPerInsert; rows > 0; rows /= 2 {
		size := rows * len(columns)
		if len(values) < size {
			continue
		}
		insert, err := tx.conn.prepare(tx.ctx, insertStatement(table, columns, rows))
		if err != nil {
			return err
		}
		for ; len(values) >= size; values = values[size:] {
			if _, err := insert.exec(tx.ctx, values[:size]); err != nil {
				return err
			}
		}
	}
	return nil
}

// insertStatement has OR FAIL because a failure ends the transaction, so SQLite need keep no journal to undo one statement.
func insertStatement(table string, columns []string, rows int) string {
	row := "(?" + strings.Repeat(",?", len(columns)-1) + ")"
	return "INSERT OR FAIL INTO " + table + " (" + strings.Join(columns, ", ") + ") VALUES " +
		row + strings.Repeat(","+row, rows-1)
}

// queueInsert queues one statement with an array for each column, which is as quick as COPY for a few hundred rows and
// can travel with the commit. If a column has NULLs or an unusual type, it queues a statement for each row.
func (tx *Tx) queueInsert(table string, columns []string, values []any) {
	into := "INSERT INTO " + table + " (" + strings.Join(columns, ", ") + ") "
	arrays := make([]any, len(columns))
	var unnested, plain []string
	for i := range columns {
		place := "$" + strconv.Itoa(i+1)
		plain = append(plain, place)
		if array, kind := asArray(values[i:], len(columns)); array != nil {
			arrays[i] = array
			unnested = append(unnested, "unnest("+place+"::"+kind+"[])")
		}
	}
	if len(unnested) == len(columns) {
		tx.queue(into+"SELECT "+strings.Join(unnested, ", "), arrays, readInsert)
		return
	}
	for row := range slices.Chunk(values, len(columns)) {
		tx.queue(into+"VALUES ("+strings.Join(plain, ", ")+")", row, readInsert)
	}
}

// asArray returns every nth value as a slice of their type, and its name in SQL, or nil if they have no such type.
func asArray(values []any, n int) (array any, kind string) {
	if array, ok := everyNth[int64](values, n); ok {
		return array, "BIGINT"
	}
	if array, ok := everyNth[string](values, n); ok {
		return array, "TEXT"
	}
	if array, ok := everyNth[bool](values, n); ok {
		return array, "BOOLEAN"
	}
	return nil, ""
}

func everyNth[T any](values []any, n int) (column []T, ok bool) {
	if _, ok := values[0].(T); !ok {
		return nil, false
	}
	column = make([]T, (len(values)+n-1)/n)
	for i := range column {
		if column[i], ok = values[i*n].(T); !ok {
			return nil, false
		}
	}
	return column, true
}

func readInsert(rows rowSource) error {
	err := drain(rows)
	if failure, ok := errors.AsType[*pgconn.PgError](err); ok && failure.Code == "23505" {
		return fmt.Errorf("%w: %w", errInsertConflict, err)
	}
	return err
}
