// Package settings stores what holds for the whole installation.
package settings

import (
	"time"

	"meterbook/billing/operations"
	"meterbook/store/db"
)

// Instance is what every operation needs to know, in one row.
type Instance struct {
	Decided bool      // The first serve has said whether this is a sandbox.
	Clock   time.Time // Set in a sandbox only.
	Mail    bool
	Books   int
	// BrandStamp changes whenever the brand does.
	BrandStamp int64
	// ClosedThrough is set once usage is archived: a period that ended by then cannot change.
	ClosedThrough time.Time
	operations.ClockRecord
}

// GetInstance returns the one row of the table instance.
func GetInstance(tx *db.Tx) (Instance, error) {
	i, _, err := db.One(tx, func(i *Instance) []any {
		return []any{
			&i.Decided, &i.Clock, &i.Mail, &i.Books, &i.BrandStamp, &i.ClosedThrough,
			&i.SettledThrough, &i.Jump.Expected, &i.Jump.Found, &i.Confirmed,
		}
	}, `SELECT decided, clock, mail, books, brand_stamp, closed_through,
		settled_through, clock_expected, clock_found, clock_confirmed FROM instance`)
	return i, err
}

// SaveInstance writes how the database is served, and its clock.
func SaveInstance(tx *db.Tx, i Instance) error {
	return tx.Exec(`UPDATE instance SET decided = $1, clock = $2, mail = $3`, i.Decided, i.Clock, i.Mail)
}

// CloseThrough closes the periods that have ended by a time, so that they can be archived.
func CloseThrough(tx *db.Tx, t time.Time) error {
	return tx.Exec(`UPDATE instance SET closed_through = $1`, t)
}

// Key names a setting, and fixes its type.
type Key[T any] string

// Get returns the setting, which is zero until it has been put.
func (k Key[T]) Get(tx *db.Tx) (T, error) {
	value, _, err := db.One(tx, func(value *T) []any { return []any{db.JSON(value)} },
		`SELECT value FROM settings WHERE name = $1`, k)
	return value, err
}

// Put writes the setting.
func (k Key[T]) Put(tx *db.Tx, value T) error {
	return tx.Exec(upsert, k, db.JSON(value))
}

const upsert = `INSERT INTO settings (name, value) VALUES ($1, $2) ON CONFLICT (name) DO UPDATE SET value = excluded.value`
