// Package reports answers questions about bills, usage and revenue. It changes nothing.
package reports

import (
	"sync"

	"meterbook/store/internal/txn"
	"meterbook/store/metering"
)

// Service has the operations that only read. A store.Store embeds it.
type Service struct {
	db        *txn.DB
	metering  *metering.Service
	repricing sync.Mutex // Held by the one thorough repricing that may run at a time.
}

// New returns the service for an open database.
func New(db *txn.DB, usage *metering.Service) *Service { return &Service{db: db, metering: usage} }
