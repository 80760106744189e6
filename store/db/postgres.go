package db

import (
	"cmp"
	"context"
	"database/sql"
	"errors"
	"fmt"
	"net"
	"net/url"
	"os"
	"slices"
	"strconv"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgconn"
	"github.com/jackc/pgx/v5/stdlib"

	"meterbook/billing"
)

// connectTimeout keeps requests from hanging on a host that has gone.
const connectTimeout = 5 * time.Second

// openPostgres also returns the database's address without its password.
func openPostgres(location string) (database *sql.DB, address string, err error) {
	config, err := parsePostgres(location)
	if err != nil {
		return nil, "", err
	}
	config.ConnectTimeout = cmp.Or(config.ConnectTimeout, connectTimeout)
	// The driver must name no statement by itself, since a pooler would hand it on to other clients.
	config.DefaultQueryExecMode = pgx.QueryExecModeCacheDescribe
	isOtherServer := func(f *pgconn.FallbackConfig) bool { return f.Host != config.Host || f.Port != config.Port }
	if config.ValidateConnect == nil && slices.ContainsFunc(config.Fallbacks, isOtherServer) {
		config.ValidateConnect = pgconn.ValidateConnectTargetSessionAttrsReadWrite
	}
	address = "postgres://" + net.JoinHostPort(config.Host, strconv.Itoa(int(config.Port))) + "/" + config.Database
	database = stdlib.OpenDB(*config)
	database.SetMaxIdleConns(0) // Our own pools keep connections, and know when to drop them.
	return database, address, nil
}

// parsePostgres keeps the location out of its errors, since it may hold a password.
func parsePostgres(location string) (*pgx.ConnConfig, error) {
	if isPostgresURL(location) {
		if _, err := url.Parse(location); err != nil {
			return nil, errors.New("write the URL like postgres://user:password@host/name, " +
				"with signs in the password escaped, like %2F for /")
		}
	} else if _, err := os.Stat(location); err == nil {
		return nil, errors.New("--database has PostgreSQL settings, but a SQLite file of exactly that name is in this " +
			"folder and may hold your data; rename it, and move it to PostgreSQL with `meterbook copy`")
	}
	config, err := pgx.ParseConfig(location)
	if failure, ok := errors.AsType[*pgconn.ParseConfigError](err); ok {
		failure.ConnString = "--database"
	}
	return config, err
}

// These settings keep PostgreSQL from planning to read a table whole while it is small, and keeping
// that plan as it grows. Compiling would take longer than any query.
const sessionSettings = "SET enable_seqscan = off; SET jit = off"

var transactionSettings = []string{"SET LOCAL enable_seqscan = off", "SET LOCAL jit = off"}

// startSession finds out whether a pooler is in between: it announces a process id of its own
// making. It may then give each transaction another session, so nothing is left in one.
func (c *conn) startSession(ctx context.Context) error {
	err := c.sql.Raw(func(driver any) error {
		session := driver.(*stdlib.Conn).Conn()
		var process uint32
		err := session.QueryRow(ctx, `SELECT pg_backend_pid()`, pgx.QueryExecModeSimpleProtocol).Scan(&process)
		c.pooled = process != session.PgConn().PID()
		return err
	})
	if err != nil || c.pooled {
		return err
	}
	_, err = c.sql.ExecContext(ctx, sessionSettings)
	return err
}

// unprepared is a statement that is sent whole each time.
type unprepared struct {
	conn *sql.Conn
	text string
}

func (u unprepared) exec(ctx context.Context, args []any) (sql.Result, error) {
	return u.conn.ExecContext(ctx, u.text, args...)
}

func (u unprepared) query(ctx context.Context, args []any) (openRows, error) {
	return u.conn.QueryContext(ctx, u.text, args...) //nolint:rowserrcheck // Whoever reads the rows checks them.
}

func (u unprepared) Close() error { return nil }

var errReadOnly = &billing.Error{Code: billing.Busy, Message: "the database is read-only; try again shortly"}

// isReadOnly reports whether the server refuses writes, as a former primary does after a failover.
func isReadOnly(err error) bool {
	failure, ok := errors.AsType[*pgconn.PgError](err)
	return ok && failure.Code == "25006" || errors.Is(err, errReadOnly) || errors.Is(err, pgconn.ErrReadOnlyConnection)
}

// CheckWritable fails if PostgreSQL is read-only even on a new connection. It writes nothing, and waits for no lock.
func (db *DB) CheckWritable(ctx context.Context) error {
	if !db.postgres {
		return nil
	}
	return db.Run(ctx, SingleRead, func(tx *Tx) error {
		readOnly, err := Value[bool](tx, `SELECT current_setting('transaction_read_only')::BOOLEAN`)
		if err != nil {
			return fmt.Errorf("ask whether the database is read-only: %w", err)
		}
		if readOnly {
			return errReadOnly
		}
		return nil
	})
}
