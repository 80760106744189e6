package db

import (
	"errors"
	"path/filepath"
	"regexp"
	"strings"
)

var (
	// libpqSettings matches "host=db dbname=meterbook", with the settings in any order.
	libpqSettings = regexp.MustCompile(`^\s*([a-z_]+\s*=.*\s)?(host|dbname|service)\s*=[^;\s]*(\s|$)`)
	// otherAddress matches what other programs take for a database's address, and nobody means as a file's name.
	otherAddress = regexp.MustCompile(`(?i)://|^file:|^:memory:$|(^|[\s;"'])(host|hostaddr|server|user|password|pwd)\s*=`)
)

// IsPostgres reports whether a location is a PostgreSQL URL or connection string, not a SQLite path.
func IsPostgres(location string) bool {
	return isPostgresURL(location) || libpqSettings.MatchString(location)
}

func isPostgresURL(location string) bool {
	return strings.HasPrefix(location, "postgres://") || strings.HasPrefix(location, "postgresql://")
}

// checkFileName refuses a name for a new SQLite file. It does not repeat the name, which may hold a password.
func checkFileName(path string) error {
	if path == "" || otherAddress.MatchString(path) {
		return errors.New("--database must be the path of a SQLite file, a URL like postgres://user:password@host/name, " +
			"or settings like 'host=db user=meterbook dbname=meterbook'")
	}
	return nil
}

// absolute returns a path that means the same from any folder, if the working folder is known.
func absolute(path string) string {
	if full, err := filepath.Abs(path); err == nil {
		return full
	}
	return path
}
