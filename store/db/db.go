// Package db opens SQLite or PostgreSQL, and holds all that differs between
// them. The packages beside it write one set of SQL for both.
package db

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"log/slog"
	"sync/atomic"

	"meterbook/store/internal/keyring"
)

// Connections for reading, and on PostgreSQL for writing. SQLite has one writer.
const (
	readers         = 8
	priorityReaders = 3 // Besides those, for reads that have priority.
	postgresWriters = 8
)

// DB is an open, migrated database.
type DB struct {
	sql      *sql.DB
	postgres bool
	readers  *pool
	writers  *pool
	keys     keyring.Ring
	created  bool // This process made its tables.

	// generation rises when all connections are to be made anew.
	generation atomic.Int64

	committed chan struct{} // Wakes checkpoint.
	stop      context.CancelFunc
}

// Options change how a database is opened.
type Options struct {
	// Create makes the SQLite file if it is not there.
	Create bool
	// Disposable skips waiting for the disk, for a database that nobody keeps.
	Disposable bool
	// SecretKeys is one key, or several with commas between them. The first encrypts the secrets; the others only decrypt.
	SecretKeys string
}

// Open connects to a SQLite file or to PostgreSQL, and migrates it. It logs where it has made a new database.
func Open(ctx context.Context, location string, o Options) (*DB, error) {
	keys, err := keyring.Parse(o.SecretKeys)
	if err != nil {
		return nil, err
	}
	db := &DB{
		keys: keys, postgres: IsPostgres(location), readers: newPool(readers, priorityReaders), writers: newPool(1, 0),
		committed: make(chan struct{}, 1),
	}
	var open context.Context
	open, db.stop = context.WithCancel(context.WithoutCancel(ctx))
	var address string
	if db.postgres {
		db.writers = newPool(postgresWriters, 0)
		db.sql, address, err = openPostgres(location)
	} else {
		address = absolute(location)
		db.sql, err = openSQLite(location, o)
	}
	if err != nil {
		return nil, fmt.Errorf("open the database: %w", err)
	}
	if err := db.migrate(ctx, location); err != nil {
		return nil, errors.Join(fmt.Errorf("open the database %s: %w", address, err), db.Close())
	}
	if db.created && !o.Disposable {
		slog.InfoContext(ctx, "created a new, empty database", "database", address)
	}
	if !db.postgres && !o.Disposable {
		go db.checkpoint(open)
	}
	return db, nil
}

// Close waits for the transactions that are running, and disconnects.
func (db *DB) Close() error {
	db.stop()
	return errors.Join(db.readers.close(), db.writers.close(), db.sql.Close())
}
