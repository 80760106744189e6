package db

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"log/slog"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/stdlib"
)

// Copy fills an empty PostgreSQL database from one snapshot of a SQLite one, and
// reads every row back before it commits. It finds the tables itself, so no
// migration can be forgotten here. It returns how many rows there were.
func (db *DB) Copy(ctx context.Context, to *DB, progress func(percent int)) (rows int64, err error) {
	if db.postgres || !to.postgres {
		return 0, errors.New("a copy goes from a SQLite file to a postgres:// URL")
	}
	target, err := to.sql.Conn(ctx)
	if err != nil {
		return 0, fmt.Errorf("connect to PostgreSQL: %w", err)
	}
	defer func() { err = errors.Join(err, target.Close()) }()
	c := &copier{progress: progress}
	err = db.Run(ctx, Read, func(source *Tx) error {
		return target.Raw(func(driver any) error {
			return pgx.BeginFunc(ctx, driver.(*stdlib.Conn).Conn(), func(tx pgx.Tx) error {
				c.source, c.target = source, tx
				return c.copyAll(ctx)
			})
		})
	})
	return c.total, err
}

type copier struct {
	source      *Tx
	target      pgx.Tx
	progress    func(percent int)
	total, done int64
}

func (c *copier) copyAll(ctx context.Context) error {
	tables, err := c.tables(ctx)
	if err != nil {
		return err
	}
	if err := c.prepare(ctx, tables); err != nil {
		return err
	}
	// Without the foreign keys any order of tables will do; putting them back checks them.
	var drop, add sql.NullString
	const foreignKeys = `SELECT string_agg(format('ALTER TABLE %s DROP CONSTRAINT %I', conrelid::regclass, conname), ';'),
		string_agg(format('ALTER TABLE %s ADD CONSTRAINT %I %s', conrelid::regclass, conname, pg_get_constraintdef(oid)), ';')
		FROM pg_constraint WHERE contype = 'f' AND conrelid = ANY ($1::text[]::regclass[])`
	if err := c.target.QueryRow(ctx, foreignKeys, tables).Scan(&drop, &add); err != nil {
		return err
	}
	if _, err := c.target.Exec(ctx, drop.String); err != nil {
		return fmt.Errorf("drop the foreign keys: %w", err)
	}
	for _, table := range tables {
		if err := c.copyTable(ctx, table); err != nil {
			return fmt.Errorf("copy the table %s: %w", table, err)
		}
	}
	if _, err := c.target.Exec(ctx, add.String); err != nil {
		return fmt.Errorf("restore the foreign keys: %w", err)
	}
	return nil
}

// tables lists the tables that the migrations make in both databases. PostgreSQL has its own record of migrations and
// its own indexes of events, and other programs may keep tables in the SQLite file.
func (c *copier) tables(ctx context.Context) (shared []string, err error) {
	tables, err := Values[string](c.source, `SELECT name FROM sqlite_schema WHERE type = 'table'
		AND name NOT GLOB 'sqlite_*' AND name NOT GLOB '_litestream_*'
		AND name NOT IN ('goose_db_version', 'event_ids', 'event_cells', 'filing')
		ORDER BY name = 'events', name`) // A trigger checks what the events refer to, so they come last.
	if err != nil {
		return nil, fmt.Errorf("list the tables: %w", err)
	}
	for _, table := range tables {
		var found bool
		if err := c.target.QueryRow(ctx, `SELECT to_regclass($1) IS NOT NULL`, quote(table)).Scan(&found); err != nil {
			return nil, fmt.Errorf("find the table %s: %w", table, err)
		}
		if found {
			shared = append(shared, table)
		} else {
			slog.WarnContext(ctx, "a table is not Meterbook's, and is left out of the copy", "table", table)
		}
	}
	return shared, nil
}

// prepare locks the target, checks that it is empty, and counts the rows to copy.
func (c *copier) prepare(ctx context.Context, tables []string) error {
	if _, err := c.target.Exec(ctx, `SELECT pg_advisory_xact_lock(0, 0)`); err != nil {
		return err
	}
	for _, table := range tables {
		var used bool
		if err := c.target.QueryRow(ctx, `SELECT EXISTS (SELECT FROM `+quote(table)+`)`).Scan(&used); err != nil {
			return fmt.Errorf("find the table %s: %w", table, err)
		}
		if used && table != "instance" {
			return fmt.Errorf("the PostgreSQL database is not empty: it has %s; "+
				"copy into a new one, before any server uses it", table)
		}
		rows, err := Value[int64](c.source, `SELECT COUNT(*) FROM `+quote(table))
		c.total += rows
		if err != nil {
			return err
		}
	}
	_, err := c.target.Exec(ctx, `DELETE FROM instance`)
	return err
}

func quote(name string) string { return pgx.Identifier{name}.Sanitize() }
