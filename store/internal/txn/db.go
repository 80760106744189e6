// Package txn runs the store's transactions. It gives each operation who is acting, the billing clock and
// the price books, and has what every subject needs: permissions, the audit log and idempotency keys.
package txn

import (
	"sync/atomic"

	"meterbook/billing"
	"meterbook/billing/catalog"
	"meterbook/store/db"
	"meterbook/store/internal/eventindex"
	"meterbook/store/internal/readings"
)

// DB is an open database, with what its transactions share.
type DB struct {
	// Raw is for the few reads that are too frequent to load an Op.
	Raw *db.DB
	// ArchiveFolder, if set, is where archives are read from instead of where they were written.
	ArchiveFolder string

	Readings readings.Cache

	catalog    atomic.Pointer[catalog.Catalog]
	languages  atomic.Pointer[[]billing.Language]
	eventIndex eventindex.Cache
	clock      machineClock
}

// New wraps an open database.
func New(database *db.DB) *DB {
	d := &DB{Raw: database}
	d.clock.source = systemClock()
	d.catalog.Store(catalog.New(nil))
	d.SetLanguages(nil)
	return d
}

// SetLanguages sets the languages that accounts and users may choose; nil means the built-in ones.
func (d *DB) SetLanguages(languages []billing.Language) { d.languages.Store(&languages) }
