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
	// SingleRead is a Read of one statement, which saves beginning and ending a transaction. It has priority.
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
	began    bool          // PostgreSQL has answered BEGIN.
	keys     *keyring.Ring // A pointer, so that Tx stays comparable.
	ahead    *readAhead    // Nil unless some keys are expected.
	reserved *reservedIDs  // Nil unless some ids are reserved.
}

// maxAttempts limits how often a transaction is run again after a conflict, or on a
// connection that a restart has broken or a failover has left with a read-only server.
const maxAttempts = 3

// Run runs work in a transaction, which commits unless it fails. The work may be run more than once, so it must change
// nothing outside the database. A Read or a SingleRead stops when its context ends, and returns the context's error.
func (db *DB) Run(ctx context.Context, mode Mode, work func(*Tx) error) error {
	// A write that was cancelled half way could have been made or not, so it runs to its end.
	tx := &Tx{ctx: context.WithoutCancel(ctx), postgres: db.postgres, mode: mode, keys: &db.keys}
	pool := db.readers
	switch {
	case mode == Read || mode == SingleRead:
		tx.ctx = ctx
	case mode == Claiming && db.postgres:
		tx.mode = Read
	case mode == Claiming:
		tx.mode = SingleRead
	default:
		pool = db.writers
		defer db.wakeCheckpoint()
	}
	return pool.use(ctx, mode == SingleRead || hasPriority(ctx), func(c *conn) error {
		tx.conn = c
		return db.runWithRetries(ctx, tx, pool, work)
	})
}

func (db *DB) runWithRetries(ctx context.Context, tx *Tx, pool *pool, work func(*Tx) error) (err error) {
	c, mode := tx.conn, tx.mode
	for try := 1; ; try++ {
		tx.began = false
		tx.ahead = nil
		tx.reserved = nil
		if err = db.connect(ctx, c, pool); err == nil {
			err = tx.run(work)
		}
		// Even if the work succeeded: it may have taken an interrupted query for a fault in the data.
		if cancelled := tx.ctx.Err(); cancelled != nil {
			return cancelled
		}
		demoted := isReadOnly(err) && mode != Read
		if demoted { // Readers reconnect too, or they would go on reading a server that falls behind.
			db.generation.CompareAndSwap(c.generation, c.generation+1)
		}
		lostConnection := err != nil && !tx.began && db.postgres
		retry := demoted || isConflict(err) || lostConnection
		if !retry || try == maxAttempts {
			if isFull(err) || demoted { // A 503 is not logged with its cause, and these need the operator.
				slog.ErrorContext(ctx, "the database cannot be written", "error", err)
			}
			return classify(err)
		}
	}
}

func (tx *Tx) run(work func(*Tx) error) (err error) {
	defer func() { tx.conn.queue = nil }()
	if tx.mode == SingleRead {
		if err = work(tx); err == nil {
			err = tx.Flush()
		}
		if err != nil || tx.ctx.Err() != nil {
			_ = tx.conn.disconnect() // It may be one that a restart or a cancellation has broken.
		}
		return err
	}
	committed := false
	defer func() {
		if !committed && tx.control("ROLLBACK") != nil {
			_ = tx.conn.disconnect() // Ending the connection rolls back too.
		}
	}()
	if err := tx.begin(); err != nil {
		return err
	}
	if err := work(tx); err != nil {
		tx.began = tx.began || len(tx.conn.queue) > 0 // If BEGIN was never sent, the connection is not at fault.
		return err
	}
	if tx.mode == DryRun {
		return tx.Flush()
	}
	err = tx.commit()
	committed = err == nil
	return err
}

func (tx *Tx) begin() error {
	switch {
	case !tx.postgres && tx.mode == Read:
		return tx.control("BEGIN")
	case !tx.postgres:
		return tx.control("BEGIN IMMEDIATE")
	}
	const beginWrite = "BEGIN ISOLATION LEVEL READ COMMITTED"
	var statements []string
	switch tx.mode {
	case Read:
		statements = []string{"BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY"}
	case WriteAlone:
		statements = []string{beginWrite, "SELECT pg_advisory_xact_lock(0, 0)"}
	default:
		statements = []string{beginWrite, "SELECT pg_advisory_xact_lock_shared(0, 0)"}
	}
	if tx.conn.pooled {
		statements = append(statements, transactionSettings...)
	}
	for _, statement := range statements {
		tx.queue(statement, nil, func(rows rowSource) error {
			err := drain(rows)
			tx.began = err == nil
			return err
		})
	}
	if tx.mode == WriteAlone {
		return tx.Flush() // Its work may rely on the lock before it runs a statement.
	}
	return nil
}

func (tx *Tx) commit() error {
	if !tx.began { // Or a lost connection could have the work run again after it has committed.
		if err := tx.Flush(); err != nil {
			return err
		}
	}
	if len(tx.conn.queue) == 0 {
		return tx.control("COMMIT")
	}
	tx.queue("COMMIT", nil, drain)
	return tx.Flush()
}

// control begins or ends the transaction, even if it has been cancelled.
func (tx *Tx) control(command string) error {
	ctx := context.WithoutCancel(tx.ctx)
	if tx.postgres {
		_, err := tx.conn.sql.ExecContext(ctx, command)
		return err
	}
	statement, err := tx.conn.prepare(ctx, command)
	if err == nil {
		_, err = statement.exec(ctx, nil)
	}
	return err
}

// IndexesEvents reports whether the database keeps the events' indexes itself. If not, package eventindex does.
func (tx *Tx) IndexesEvents() bool { return tx.postgres }
