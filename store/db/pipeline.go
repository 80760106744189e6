package db

import (
	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/stdlib"
)

// A round trip to PostgreSQL costs more than a short statement does. So a statement whose result is not needed yet,
// such as BEGIN, waits in a queue and travels with the next. They still run one after another, in their order.

// queued is a statement that has not been sent.
type queued struct {
	query string
	args  []any
	read  func(rowSource) error
}

// Queue is Each for a query whose rows are not needed yet. Visit has had them once the transaction's next query, or
// Flush, has returned. That call may also be the one to return this query's error.
func Queue[T any](tx *Tx, columns Columns[T], visit func(T) error, query string, args ...any) error {
	if !tx.postgres {
		return Each(tx, columns, visit, query, args...)
	}
	tx.queue(query, toSQL(args), func(rows rowSource) error { return visitRows(rows, columns, visit) })
	return nil
}

// Send is Exec for a statement that may wait for the next. As with Queue, the error may come later.
func (tx *Tx) Send(query string, args ...any) error {
	if !tx.postgres {
		return tx.Exec(query, args...)
	}
	tx.queue(query, toSQL(args), drain)
	return nil
}

func (tx *Tx) queue(query string, args []any, read func(rowSource) error) {
	tx.conn.queue = append(tx.conn.queue, queued{query, args, read})
}

// drain reads the result of a statement that has no rows of interest.
func drain(rows rowSource) error {
	for rows.Next() {
		continue
	}
	return rows.Err()
}

// Flush runs the queued statements, up to the first that fails.
func (tx *Tx) Flush() error {
	queue := tx.conn.queue
	if len(queue) == 0 {
		return nil
	}
	tx.conn.queue = nil
	batch := new(pgx.Batch)
	for _, q := range queue {
		if _, err := tx.conn.prepare(tx.ctx, q.query); err != nil { // The driver finds it by its text.
			return err
		}
		batch.Queue(q.query, q.args...)
	}
	return tx.conn.sql.Raw(func(driver any) (err error) {
		results := driver.(*stdlib.Conn).Conn().SendBatch(tx.ctx, batch)
		defer func() {
			if closing := results.Close(); err == nil { // It repeats a statement's error.
				err = closing
			}
		}()
		for _, q := range queue {
			rows, _ := results.Query() // The rows carry the error.
			err := q.read(rows)
			rows.Close()
			if err != nil {
				return err
			}
			if err := rows.Err(); err != nil {
				return err
			}
		}
		return nil
	})
}
