package db

import (
	"database/sql"
	"database/sql/driver"
	"errors"
	"fmt"
	"io"
	"net"
	"slices"
	"strings"

	"github.com/jackc/pgx/v5/pgconn"
	"modernc.org/sqlite"
	sqlite3 "modernc.org/sqlite/lib"

	"meterbook/billing"
)

// isConflict reports whether a transaction lost to another: in a deadlock, or a race to insert a row.
func isConflict(err error) bool {
	failure, ok := errors.AsType[*pgconn.PgError](err)
	return ok && failure.Code == "40P01" || errors.Is(err, errInsertConflict)
}

// IsTransient reports whether a failure is likely to end by itself, so that the work can be tried again.
func IsTransient(err error) bool { return billing.CodeOf(classify(err)) == billing.Busy }

// classify turns transient failures into billing.Busy.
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
	transient := isConflict(err) || errors.Is(err, driver.ErrBadConn) || errors.Is(err, sql.ErrConnDone) ||
		errors.Is(err, io.ErrUnexpectedEOF) || errors.Is(err, pgconn.ErrConnClosed) || pgconn.SafeToRetry(err)
	if failure, ok := errors.AsType[*sqlite.Error](err); ok {
		transient = failure.Code()&0xff == sqlite3.SQLITE_BUSY
	} else if failure, ok := errors.AsType[*pgconn.PgError](err); ok {
		// A lost connection, too many of them, and a server that is stopping or starting.
		transient = transient || strings.HasPrefix(failure.Code, "08") || failure.Code == "53300" ||
			strings.HasPrefix(failure.Code, "57P")
	} else if _, ok := errors.AsType[*net.OpError](err); ok {
		transient = true
	}
	if transient {
		return fmt.Errorf("%w: %w", errUnavailable, err)
	}
	return err
}

// isFull reports whether the disk is full. That includes a failed write, which is how SQLite reports a quota.
func isFull(err error) bool {
	if failure, ok := errors.AsType[*sqlite.Error](err); ok {
		codes := []int{sqlite3.SQLITE_FULL, sqlite3.SQLITE_IOERR_WRITE, sqlite3.SQLITE_IOERR_SHMSIZE}
		return slices.Contains(codes, failure.Code())
	}
	failure, ok := errors.AsType[*pgconn.PgError](err)
	return ok && failure.Code == "53100"
}

var (
	errUnavailable = &billing.Error{Code: billing.Busy, Message: "the database is not available; try again shortly"}
	errFull        = &billing.Error{
		Code: billing.Busy, Message: "the database's disk is full or cannot be written; try again later",
	}
)
