// Package system holds the state of the installation itself: its clock, health, job runs, audit log and restores.
package system

import (
	"sync"
	"sync/atomic"

	"meterbook/store/internal/settings"
	"meterbook/store/internal/txn"
)

// Service has the operations on the installation. A store.Store embeds it.
type Service struct {
	db        *txn.DB
	advancing sync.Mutex // Held while a sandbox's clock advances.
	// clockCleared is set once this process has no recorded jump to clear. It leaves alone those of other servers.
	clockCleared atomic.Bool
	brand        settings.BrandCache
}

// New returns the service for an open database.
func New(db *txn.DB) *Service { return &Service{db: db} }
