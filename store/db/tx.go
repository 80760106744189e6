package db

import (
	"context"
	"database/sql"
	"database/sql/driver"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"net"
	"slices"
	"strings"

	"github.com/jackc/pgx/v5/pgconn"
	"modernc.org/sqlite"
	sqlite3 "modernc.org/sqlite/lib"

	"meterbook/billing"
	"meterbook/store/internal/keyring"
)

// Mode is the kind of a transaction.
type Mode int

const (
	// Read sees one snapshot, and waits for no writer.
	Read Mode = iota
	// Write may run beside other writers on PostgreSQL, so it must lock what it relies on.
	Write
	// WriteAlone waits for every other writer, and keeps them out.
	WriteAlone
	// DryRun is a Write that is rolled back.
	DryRun
	// SingleRead is a Read of one statement, which saves beginning and ending a transaction.
	SingleRead
	// Claiming is a Read that stays open for the sake of its claims. SQLite needs
	// none, so there it holds no snapshot, which would keep the log from being reused.
	Claiming
)

// Tx is a running transaction.
type Tx struct {
	ctx      context.Context
	conn     *conn
	postgres bool
	mode     Mode
	keys     *keyring.Ring // A pointer, so that Tx stays comparable.
}

// maxTries limits how often a transaction is run again after a clash, or on a
// connection that a restart has broken or a failover has left with a read-only server.
const maxTries = 3

// Run runs work in a transaction, which commits unless it fails. The work may
// be run more than once, so it must change nothing outside the database.
func (db *DB) Run(ctx context.Context, mode Mode, work func(*Tx) error) error {
	if mode == Claiming {
		if mode = SingleRead; db.postgres {
			mode = Read
		}
	}
	pool := db.writers
	if mode == Read || mode == SingleRead {
		pool = db.readers
	}
	c, err := pool.take(ctx)
	if err != nil {
		return err
	}
	defer pool.put(c)
	if pool == db.writers {
		defer db.wakeCheckpoint()
	}
	// A write that was cancelled half way could have been made or not, so it runs to its end.
	tx := &Tx{ctx: context.WithoutCancel(ctx), conn: c, postgres: db.postgres, mode: mode, keys: &db.keys}
	for try := 1; ; try++ {
		began := false
		if err = db.connect(ctx, c, pool); err == nil {
			began, err = tx.run(work)
		}
		demoted := isReadOnly(err) && mode != Read
		if demoted { // Readers reconnect too, or they would go on reading a server that falls behind.
			db.generation.CompareAndSwap(c.generation, c.generation+1)
		}
		if again := demoted || isClash(err) || err != nil && !began && db.postgres; !again || try == maxTries {
			if isFull(err) || demoted { // A 503 is not logged with its cause, and these need the operator.
				slog.ErrorContext(ctx, "the database cannot be written", "error", err)
			}
			return classify(err)
		}
	}
}

func (tx *Tx) run(work func(*Tx) error) (began bool, err error) {
	if tx.mode == SingleRead {
		if err = work(tx); err != nil {
			_ = tx.conn.disconnect() // It may be one that a restart has broken.
		}
		return false, err
	}
	committed := false
	defer func() {
		if !committed && tx.control("ROLLBACK") != nil {
			_ = tx.conn.disconnect() // Ending the connection rolls back too.
		}
	}()
	begin := tx.begin()
	if tx.conn.pooled {
		begin += "; " + transactionSettings
	}
	if err := tx.control(begin); err != nil {
		return false, err
	}
	if err := work(tx); err != nil || tx.mode == DryRun {
		return true, err
	}
	err = tx.control("COMMIT")
	committed = err == nil
	return true, err
}

func (tx *Tx) begin() string {
	switch {
	case !tx.postgres && tx.mode == Read:
		return "BEGIN"
	case !tx.postgres:
		return "BEGIN IMMEDIATE"
	case tx.mode == Read:
		return "BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY"
	case tx.mode == WriteAlone:
		return "BEGIN ISOLATION LEVEL READ COMMITTED; SELECT pg_advisory_xact_lock(0, 0)"
	}
	return "BEGIN ISOLATION LEVEL READ COMMITTED; SELECT pg_advisory_xact_lock_shared(0, 0)"
}

func (tx *Tx) control(command string) error {
	if tx.postgres {
		_, err := tx.conn.sql.ExecContext(tx.ctx, command)
		return err
	}
	return tx.Exec(command)
}

// Locking ends a SELECT whose rows no other writer may change until the commit.
func (tx *Tx) Locking() string {
	if tx.postgres && tx.mode != Read {
		return " FOR NO KEY UPDATE"
	}
	return ""
}

// Concurrent reports whether other writers can be running, so that locks matter.
func (tx *Tx) Concurrent() bool { return tx.postgres }

// IndexesEvents reports whether the database keeps the events' indexes itself. If not, package usage does.
func (tx *Tx) IndexesEvents() bool { return tx.postgres }

// Claim reports whether this is the only transaction to have claimed the name.
// Servers use it to share work out; nothing relies on it for correctness.
func (tx *Tx) Claim(name string) (bool, error) {
	if !tx.postgres {
		return true, nil
	}
	return Value[bool](tx, "SELECT pg_try_advisory_xact_lock(1, hashtext($1))", name)
}

// Hold waits until no other transaction holds the name, and keeps it to the commit.
func (tx *Tx) Hold(name string) error {
	if !tx.postgres {
		return nil
	}
	return tx.Exec("SELECT pg_advisory_xact_lock(2, hashtext($1))", name)
}

// isClash reports whether a transaction lost to another: in a deadlock, or a race for a row.
func isClash(err error) bool {
	failure, ok := errors.AsType[*pgconn.PgError](err)
	return ok && failure.Code == "40P01" || errors.Is(err, errRaced)
}

// IsTransient reports whether a failure is one that passes by itself.
func IsTransient(err error) bool { return billing.CodeOf(classify(err)) == billing.Busy }

// classify turns the failures that pass by themselves into billing.Busy.
func classify(err error) error {
	if err == nil || billing.CodeOf(err) != "" {
		return err
	}
	if isFull(err) {
		return fmt.Errorf("%w: %w", errFull, err)
	}
	if isReadOnly(err) {
		return fmt.Errorf("%w: %w", errReadOnly, err)
	}
	passing := isClash(err) || errors.Is(err, driver.ErrBadConn) || errors.Is(err, sql.ErrConnDone) ||
		errors.Is(err, io.ErrUnexpectedEOF) || errors.Is(err, pgconn.ErrConnClosed) || pgconn.SafeToRetry(err)
	if failure, ok := errors.AsType[*sqlite.Error](err); ok {
		passing = failure.Code()&0xff == sqlite3.SQLITE_BUSY
	} else if failure, ok := errors.AsType[*pgconn.PgError](err); ok {
		// A lost connection, too many of them, and a server that is stopping or starting.
		passing = passing || strings.HasPrefix(failure.Code, "08") || failure.Code == "53300" || strings.HasPrefix(failure.Code, "57P")
	} else if _, ok := errors.AsType[*net.OpError](err); ok {
		passing = true
	}
	if passing {
		return fmt.Errorf("%w: %w", errUnavailable, err)
	}
	return err
}

// isFull includes a failed write, which is how SQLite reports a quota.
func isFull(err error) bool {
	if failure, ok := errors.AsType[*sqlite.Error](err); ok {
		return slices.Contains([]int{sqlite3.SQLITE_FULL, sqlite3.SQLITE_IOERR_WRITE, sqlite3.SQLITE_IOERR_SHMSIZE}, failure.Code())
	}
	failure, ok := errors.AsType[*pgconn.PgError](err)
	return ok && failure.Code == "53100"
}

var (
	errUnavailable = &billing.Error{Code: billing.Busy, Message: "the database is not available; try again shortly"}
	errFull        = &billing.Error{Code: billing.Busy, Message: "the database's disk is full or cannot be written; try again later"}
)
