package db

import (
	"database/sql"
	"database/sql/driver"
	"errors"
	"fmt"
	"net/url"
	"os"
	"strings"
	"sync"

	"modernc.org/sqlite"
)

// registerUnicodeLower replaces SQLite's LOWER, which knows only ASCII, in the connections that are opened later.
var registerUnicodeLower = sync.OnceValue(func() error {
	return sqlite.RegisterDeterministicScalarFunction("lower", 1,
		func(_ *sqlite.FunctionContext, args []driver.Value) (driver.Value, error) {
			if text, ok := args[0].(string); ok {
				return strings.ToLower(text), nil
			}
			return args[0], nil
		})
})

// useFdatasync spares each commit the writing of the file's timestamps. It is as durable, and is what SQLite's own
// builds do. The error only says that the system has no such call.
var useFdatasync = sync.OnceFunc(func() { _, _ = sqlite.Fdatasync(true) })

func openSQLite(path string, o Options) (*sql.DB, error) {
	if err := errors.Join(registerUnicodeLower(), prepareFile(path, o.Create)); err != nil {
		return nil, err
	}
	useFdatasync()
	return sql.Open("sqlite", sqliteDSN(path, o))
}

// prepareFile makes a new file private before SQLite sees it: it holds
// password hashes, and SQLite gives its journal the same mode.
func prepareFile(path string, create bool) error {
	flags := os.O_RDWR
	if create {
		flags |= os.O_CREATE
	}
	if _, err := os.Stat(path); err == nil {
		return nil // Closing a second handle would drop this process's locks on the file.
	}
	if err := checkFileName(path); err != nil {
		return err
	}
	file, err := os.OpenFile(path, flags, 0o600)
	if errors.Is(err, os.ErrNotExist) && !create {
		return fmt.Errorf("there is no %s; check --database, or run `meterbook serve` to make it", path)
	} else if err != nil {
		return err
	}
	return file.Close()
}

func sqliteDSN(path string, o Options) string {
	synchronous := "synchronous(FULL)"
	if o.Disposable {
		synchronous = "synchronous(OFF)"
	}
	settings := url.Values{
		"_txlock": {"immediate"},
		"_pragma": {
			"busy_timeout(30000)", "journal_mode(WAL)", synchronous, "foreign_keys(1)",
			"wal_autocheckpoint(12000)",    // Pages. The writer then copies what checkpoint has not.
			"journal_size_limit(67108864)", // Cuts back a log that a long read has let grow.
			// KiB. Each commit empties a reader's cache, and filling a large one again is slow.
			"cache_size(-400)",
		},
	}
	return fileURI(path) + "?" + settings.Encode()
}
