// Package readings keeps what rating has counted of busy resources' events, in memory and in the database.
package readings

import (
	"time"

	"meterbook/billing"
	"meterbook/billing/rating"
	"meterbook/store/db"
)

// Key names one resource's events of one period.
type Key struct {
	Resource    int64
	PeriodStart int64 // In microseconds.
}

// KeyOf returns the key of a resource's period.
func KeyOf(resource int64, period time.Time) Key { return Key{resource, period.UnixMicro()} }

// Checkpoint is the readings of a key's events up to one.
type Checkpoint struct {
	*rating.Readings // Nil if there is no checkpoint.

	Version  billing.Version  // The version of the book that counted them.
	Voids    int64            // The resource's number of voids then.
	Through  billing.EventSeq // The last event that was read.
	LastVoid int64            // The latest void among them.
}

// Load returns the checkpoint that is stored for a key, if any.
func Load(tx *db.Tx, key Key) (Checkpoint, error) {
	columns := func(c *Checkpoint) []any {
		return []any{&c.Version, &c.Voids, &c.Through, &c.LastVoid, db.JSON(&c.Readings)}
	}
	c, _, err := db.One(tx, columns, `SELECT version, voids, through, last_void, readings FROM readings
		WHERE resource_seq = $1 AND period_start = $2`, key.Resource, key.PeriodStart)
	return c, err
}

// Save stores a checkpoint. Any is as good as another, since each says what it depends on.
func Save(tx *db.Tx, key Key, c Checkpoint) error {
	if err := tx.Exec(`UPDATE resources SET has_readings = TRUE WHERE seq = $1 AND NOT has_readings`, key.Resource); err != nil {
		return err
	}
	return tx.Exec(`INSERT INTO readings (resource_seq, period_start, version, voids, through, last_void, readings)
		VALUES ($1, $2, $3, $4, $5, $6, $7) ON CONFLICT (resource_seq, period_start) DO UPDATE SET
		version = excluded.version, voids = excluded.voids, through = excluded.through, last_void = excluded.last_void,
		readings = excluded.readings`,
		key.Resource, key.PeriodStart, c.Version, c.Voids, c.Through, c.LastVoid, db.JSON(c.Readings))
}

// Delete removes the checkpoint of a period that will not be rated again.
func Delete(tx *db.Tx, key Key) error {
	return tx.Exec(`DELETE FROM readings WHERE resource_seq = $1 AND period_start = $2`, key.Resource, key.PeriodStart)
}

// Discard makes all of a resource's checkpoints useless, on every server. It is for when one of its events is voided.
func Discard(tx *db.Tx, resource int64) error {
	return tx.Exec(`UPDATE resources SET voids = voids + 1 WHERE seq = $1`, resource)
}
