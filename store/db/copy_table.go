package db

import (
	"context"
	"crypto/sha256"
	"database/sql"
	"encoding/binary"
	"errors"
	"fmt"
	"strings"

	"github.com/jackc/pgx/v5"
)

type copiedColumn struct {
	Name       string
	Boolean    bool // SQLite has it as 0 or 1.
	IsIdentity bool
}

func (c *copier) copyTable(ctx context.Context, table string) error {
	// The rows carry the query's error.
	described, _ := c.target.Query(ctx,
		`SELECT attname::text, atttypid = 'bool'::regtype, attidentity <> '' FROM pg_attribute
		WHERE attrelid = $1::text::regclass AND attnum > 0 AND NOT attisdropped ORDER BY attnum`, quote(table))
	columns, err := pgx.CollectRows(described, pgx.RowToStructByPos[copiedColumn])
	if err != nil {
		return err
	}
	var names, quoted []string
	for _, column := range columns {
		names = append(names, column.Name)
		quoted = append(quoted, quote(column.Name))
	}
	query := `SELECT ` + strings.Join(quoted, ", ") + ` FROM ` + quote(table)
	sent, err := c.send(ctx, table, names, columns, query)
	if err != nil {
		return err
	}
	if stored, err := c.readBack(ctx, query); err != nil || stored != sent {
		return errors.Join(err, fmt.Errorf("its %d rows do not read back as the %d that were sent", stored.rows, sent.rows))
	}
	for _, column := range columns {
		if !column.IsIdentity {
			continue
		}
		floor, err := Value[int64](c.source, `SELECT last_id FROM id_floors WHERE name = $1`, table)
		if err != nil {
			return err
		}
		if _, err := c.target.Exec(ctx,
			`SELECT setval(pg_get_serial_sequence($1, $2), GREATEST(MAX(`+quote(column.Name)+`), $3::bigint))
			FROM `+quote(table), quote(table), column.Name, Null(floor)); err != nil {
			return err
		}
	}
	_, err = c.target.Exec(ctx, `ANALYZE `+quote(table))
	return err
}

func (c *copier) send(
	ctx context.Context, table string, names []string, columns []copiedColumn, query string,
) (sent checksum, err error) {
	var rows *sql.Rows
	if rows, err = c.source.conn.sql.QueryContext(ctx, query); err != nil {
		return sent, err
	}
	defer func() { err = errors.Join(err, rows.Close()) }()
	values := make([]any, len(columns))
	targets := make([]any, len(columns))
	for i := range values {
		targets[i] = &values[i]
	}
	_, err = c.target.CopyFrom(ctx, pgx.Identifier{table}, names, pgx.CopyFromFunc(func() ([]any, error) {
		if !rows.Next() {
			return nil, rows.Err()
		}
		if err := rows.Scan(targets...); err != nil {
			return nil, err
		}
		for i, column := range columns {
			if number, ok := values[i].(int64); ok && column.Boolean {
				values[i] = number != 0
			}
		}
		sent.add(values)
		c.step()
		return values, nil
	}))
	return sent, err
}

func (c *copier) readBack(ctx context.Context, query string) (stored checksum, err error) {
	rows, err := c.target.Query(ctx, query)
	if err != nil {
		return stored, err
	}
	defer rows.Close()
	for rows.Next() {
		values, err := rows.Values()
		if err != nil {
			return stored, err
		}
		stored.add(values)
		c.step()
	}
	return stored, rows.Err()
}

// step advances the progress. It is called twice for each row: as it is sent, and as it is read back.
func (c *copier) step() {
	before := c.done * 50 / c.total
	c.done++
	if c.done*50/c.total > before {
		c.progress(int(c.done * 50 / c.total))
	}
}

// checksum stands for a table's rows, in any order.
type checksum struct {
	rows int64
	sum  uint64
}

func (c *checksum) add(values []any) {
	digest := sha256.Sum256(fmt.Appendf(nil, "%#v", values))
	c.rows++
	c.sum += binary.BigEndian.Uint64(digest[:])
}
