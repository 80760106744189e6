// Package db opens SQLite or PostgreSQL, and holds all that differs between
// them. The packages beside it write one set of SQL for both.
package db

import (
	"cmp"
	"context"
	"database/sql"
	"errors"
	"fmt"
	"net/url"
	"strings"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/stdlib"
)

// Connections for reading, and on PostgreSQL for writing. SQLite has one writer.
const (
	readers         = 8
	postgresWriters = 8
)

// DB is an open, migrated database.
type DB struct {
	sql      *sql.DB
	postgres bool
	readers  *pool
	writers  *pool

	committed chan struct{} // Wakes checkpoint.
	stop      context.CancelFunc
}

// Options change how a database is opened.
type Options struct {
	// Create makes the SQLite file if it is not there.
	Create bool
	// Disposable skips waiting for the disk, for a database that nobody keeps.
	Disposable bool
}

// IsPostgres reports whether a location is a PostgreSQL URL, not a SQLite path.
func IsPostgres(location string) bool {
	return strings.HasPrefix(location, "postgres://") || strings.HasPrefix(location, "postgresql://")
}

// Open connects to a SQLite path or a PostgreSQL URL, and migrates it.
func Open(ctx context.Context, location string, o Options) (*DB, error) {
	db := &DB{postgres: IsPostgres(location), readers: newPool(readers), writers: newPool(1), committed: make(chan struct{}, 1)}
	var open context.Context
	open, db.stop = context.WithCancel(context.WithoutCancel(ctx))
	var err error
	if db.postgres {
		db.writers = newPool(postgresWriters)
		db.sql, err = openPostgres(location)
	} else {
		db.sql, err = openSQLite(location, o)
	}
	if err != nil {
		return nil, fmt.Errorf("open the database: %w", err)
	}
	if err := db.migrate(ctx, location); err != nil {
		return nil, errors.Join(fmt.Errorf("open the database %s: %w", withoutPassword(location), err), db.Close())
	}
	if !db.postgres && !o.Disposable {
		go db.checkpoint(open)
	}
	return db, nil
}

// connectTime keeps requests from hanging on a host that has gone.
const connectTime = 5 * time.Second

func openPostgres(location string) (*sql.DB, error) {
	if _, err := url.Parse(location); err != nil { // Its message would repeat the password.
		return nil, errors.New("write the URL like postgres://user:password@host/name, with signs in the password escaped, like %2F for /")
	}
	config, err := pgx.ParseConfig(location)
	if err != nil {
		return nil, err
	}
	config.ConnectTimeout = cmp.Or(config.ConnectTimeout, connectTime)
	return stdlib.OpenDB(*config), nil
}

func withoutPassword(location string) string {
	if !IsPostgres(location) {
		return location
	}
	if u, err := url.Parse(location); err == nil {
		return u.Scheme + "://" + u.Host + u.Path
	}
	return "on PostgreSQL"
}

// Close waits for the transactions that are running, and disconnects.
func (db *DB) Close() error {
	db.stop()
	return errors.Join(db.readers.close(), db.writers.close(), db.sql.Close())
}
