package db

import (
	"context"
	"log/slog"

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
	// Claiming is a Read that stays open to hold its claims. SQLite needs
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

// maxAttempts limits how often a transaction is run again after a conflict, or on a
// connection that a restart has broken or a failover has left with a read-only server.
const maxAttempts = 3

// Run runs work in a transaction, which commits unless it fails. The work may
// be run more than once, so it must change nothing outside the database.
func (db *DB) Run(ctx context.Context, mode Mode, work func(*Tx) error) error {
	if mode == Claiming {
		mode = SingleRead
		if db.postgres {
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
		lostConnection := err != nil && !began && db.postgres
		retry := demoted || isConflict(err) || lostConnection
		if !retry || try == maxAttempts {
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

// IndexesEvents reports whether the database keeps the events' indexes itself. If not, package eventindex does.
func (tx *Tx) IndexesEvents() bool { return tx.postgres }
