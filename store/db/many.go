package db

import (
	"errors"
	"fmt"
	"strconv"
	"strings"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgconn"
	"github.com/jackc/pgx/v5/stdlib"
)

// In returns a condition that a column has one of some values, and the one argument
// that its ? stands for. The statement is the same for any number of values but one.
func In[T ~int64 | ~string](tx *Tx, column string, values []T) (condition string, argument any) {
	if len(values) == 1 {
		return column + ` = ?`, values[0]
	}
	plain := make([]any, len(values))
	for i, value := range values {
		plain[i] = plainValue(value)
	}
	if tx.postgres {
		return column + ` = ANY (?)`, plain
	}
	return column + ` IN (SELECT value FROM json_each(?))`, JSON(plain)
}

// AndInPairs adds the condition that two columns have one of some pairs: a text, and the number in the same place.
func (w *Where) AndInPairs(tx *Tx, columns string, texts []string, numbers []int64) *Where {
	stored := make([]string, len(texts))
	pairs := make([][2]any, len(texts))
	for i, text := range texts {
		stored[i] = sanitizeText(text)
		pairs[i] = [2]any{stored[i], numbers[i]}
	}
	if tx.postgres {
		return w.And(`(`+columns+`) IN (SELECT * FROM unnest(?::TEXT[], ?::BIGINT[]))`, stored, numbers)
	}
	return w.And(`(`+columns+`) IN (SELECT value ->> 0, value ->> 1 FROM json_each(?))`, JSON(pairs))
}

// Probe returns a PostgreSQL table's rows in which two columns have any of some values each, by a lookup for each pair.
// Left to itself, the planner takes a value that is newer than its statistics for absent, and reads all its rows.
func (w *Where) Probe(table, first string, firsts []int64, second string, seconds []int64) string {
	if len(firsts) == 1 && len(seconds) == 1 {
		return table
	}
	return w.Bind(`(SELECT found.* FROM unnest(?::BIGINT[]) a, unnest(?::BIGINT[]) b,
		LATERAL (SELECT * FROM `+table+` WHERE `+first+` = a AND `+second+` = b OFFSET 0) found)`, firsts, seconds)
}

// errInsertConflict makes a transaction run again, when it will see the other transaction's row.
var errInsertConflict = errors.New("another transaction has just stored the same row")

// InsertAll adds rows, which the caller has found to be new, in their order.
func (tx *Tx) InsertAll(table string, columns []string, rows [][]any) error {
	if tx.postgres {
		return tx.copyIn(table, columns, rows)
	}
	places := make([]string, len(columns))
	for i := range places {
		places[i] = "$" + strconv.Itoa(i+1)
	}
	insert := fmt.Sprintf(`INSERT INTO %s (%s) VALUES (%s)`, table, strings.Join(columns, ", "), strings.Join(places, ", "))
	for _, row := range rows {
		if err := tx.Exec(insert, row...); err != nil {
			return err
		}
	}
	return nil
}

// copyIn saves a round trip for each row.
func (tx *Tx) copyIn(table string, columns []string, rows [][]any) error {
	err := tx.conn.sql.Raw(func(driver any) error {
		source := pgx.CopyFromSlice(len(rows), func(i int) ([]any, error) { return toSQL(rows[i]), nil })
		_, err := driver.(*stdlib.Conn).Conn().CopyFrom(tx.ctx, pgx.Identifier{table}, columns, source)
		return err
	})
	if failure, ok := errors.AsType[*pgconn.PgError](err); ok && failure.Code == "23505" {
		return fmt.Errorf("%w: %w", errInsertConflict, err)
	}
	return err
}
