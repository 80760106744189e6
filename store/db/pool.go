package db

import (
	"context"
	"database/sql"
	"database/sql/driver"
	"errors"
	"sync"
	"time"

	"meterbook/billing"
)

// maxWait is how long a transaction queues for a connection.
const maxWait = 30 * time.Second

// pool hands out connections in the order that they were asked for, so a long
// job that writes in slices cannot starve a request.
type pool struct {
	slots chan struct{} // One for each idle connection.
	// permits limits the transactions without priority. It is nil if no connections are kept from them.
	permits chan struct{}
	mu      sync.Mutex
	idle    []*conn // The last to come back goes out first: it has its statements prepared.
}

// conn keeps its prepared statements, which database/sql cannot do for a
// transaction on a pool of one.
type conn struct {
	sql        *sql.Conn // Nil until first used, and after a failure.
	statements map[string]statement
	queue      []queued
	generation int64 // The database's, when it connected.
	postgres   bool
	pooled     bool // It goes through a pooler such as PgBouncer.
}

func newPool(size, reserved int) *pool {
	p := &pool{slots: make(chan struct{}, size+reserved)}
	for range size + reserved {
		p.put(&conn{})
	}
	if reserved > 0 {
		p.permits = make(chan struct{}, size)
		for range size {
			p.permits <- struct{}{}
		}
	}
	return p
}

func (p *pool) put(c *conn) {
	p.mu.Lock()
	p.idle = append(p.idle, c)
	p.mu.Unlock()
	p.slots <- struct{}{}
}

var (
	errBusy   = &billing.Error{Code: billing.Busy, Message: "the database is busy; try again shortly"}
	errClosed = &billing.Error{Code: billing.Busy, Message: "the server is shutting down; try again shortly"}
)

// use lends a connection to some work.
func (p *pool) use(ctx context.Context, priority bool, work func(*conn) error) error {
	if p.permits != nil && !priority {
		if err := receive(ctx, p.permits); err != nil {
			return err
		}
		defer func() { p.permits <- struct{}{} }()
	}
	if err := receive(ctx, p.slots); err != nil {
		return err
	}
	p.mu.Lock()
	c := p.idle[len(p.idle)-1]
	p.idle = p.idle[:len(p.idle)-1]
	p.mu.Unlock()
	defer p.put(c)
	return work(c)
}

// receive waits its turn for one of a channel's tokens.
func receive(ctx context.Context, tokens <-chan struct{}) error {
	var open bool
	select {
	case _, open = <-tokens:
	default:
		select {
		case _, open = <-tokens:
		case <-ctx.Done():
			return ctx.Err()
		case <-time.After(maxWait):
			return errBusy
		}
	}
	if !open {
		return errClosed
	}
	return nil
}

func (p *pool) close() error {
	for range cap(p.slots) {
		<-p.slots
	}
	close(p.slots)
	var errs []error
	for _, c := range p.idle {
		errs = append(errs, c.disconnect())
	}
	return errors.Join(errs...)
}

// writerCache holds the upper levels of the indexes, and all that a large commit changes.
const writerCache = "PRAGMA cache_size = -3000"

func (db *DB) connect(ctx context.Context, c *conn, from *pool) (err error) {
	generation := db.generation.Load()
	if c.sql != nil && c.generation == generation {
		return nil
	}
	_ = c.disconnect() // Its server may be gone.
	c.generation = generation
	c.statements = map[string]statement{}
	c.postgres = db.postgres
	c.sql, err = db.sql.Conn(ctx)
	switch {
	case err != nil:
		return err
	case db.postgres:
		err = c.startSession(ctx)
	case from == db.writers:
		_, err = c.sql.ExecContext(ctx, writerCache)
	}
	if err != nil {
		return errors.Join(err, c.disconnect())
	}
	return nil
}

func (c *conn) prepare(ctx context.Context, query string) (prepared statement, err error) {
	if c.pooled {
		return unprepared{c.sql, query}, nil
	}
	if prepared, ok := c.statements[query]; ok {
		return prepared, nil
	}
	if c.postgres {
		prepared, err = preparePostgres(ctx, c.sql, query)
	} else {
		prepared, err = prepareSQLite(c.sql, query)
	}
	if err != nil {
		return nil, err
	}
	c.statements[query] = prepared
	return prepared, nil
}

// disconnect ends the connection for good; it may be inside a transaction.
func (c *conn) disconnect() error {
	if c.sql == nil {
		return nil
	}
	var errs []error
	for _, statement := range c.statements {
		errs = append(errs, statement.Close())
	}
	// This error is how database/sql is told to discard a connection.
	_ = c.sql.Raw(func(any) error { return driver.ErrBadConn })
	c.sql, c.statements = nil, nil
	return errors.Join(errs...)
}
