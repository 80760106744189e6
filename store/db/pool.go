package db

import (
	"context"
	"database/sql"
	"database/sql/driver"
	"errors"
	"time"

	"meterbook/billing"
)

// maxWait is how long a transaction queues for a connection.
const maxWait = 30 * time.Second

// pool hands out connections in the order that they were asked for, so a long
// job that writes in slices cannot starve a request.
type pool chan *conn

// conn keeps its prepared statements, which database/sql cannot do for a
// transaction on a pool of one.
type conn struct {
	sql        *sql.Conn // Nil until first used, and after a failure.
	statements map[string]*sql.Stmt
}

func newPool(size int) pool {
	p := make(pool, size)
	for range size {
		p <- &conn{}
	}
	return p
}

var (
	errBusy   = &billing.Error{Code: billing.Busy, Message: "the database is busy; try again shortly"}
	errClosed = &billing.Error{Code: billing.Busy, Message: "the server is stopping; try again shortly"}
)

func (p pool) take(ctx context.Context) (*conn, error) {
	var c *conn
	select {
	case c = <-p:
	default:
		select {
		case c = <-p:
		case <-ctx.Done():
			return nil, ctx.Err()
		case <-time.After(maxWait):
			return nil, errBusy
		}
	}
	if c == nil {
		return nil, errClosed
	}
	return c, nil
}

func (p pool) close() error {
	var errs []error
	for range cap(p) {
		if c := <-p; c != nil {
			errs = append(errs, c.disconnect())
		}
	}
	close(p)
	return errors.Join(errs...)
}

func (c *conn) connect(ctx context.Context, db *sql.DB) (err error) {
	if c.sql == nil {
		c.statements = map[string]*sql.Stmt{}
		c.sql, err = db.Conn(ctx)
	}
	return err
}

func (c *conn) prepare(ctx context.Context, query string) (*sql.Stmt, error) {
	if statement, ok := c.statements[query]; ok {
		return statement, nil
	}
	statement, err := c.sql.PrepareContext(ctx, query)
	if err == nil {
		c.statements[query] = statement
	}
	return statement, err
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
