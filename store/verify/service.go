// Package verify checks the stored bills, invoices and balances against the events and the ledger.
package verify

import (
	"meterbook/store/internal/txn"
)

// Service has the operations that check the database. A store.Store embeds it.
type Service struct {
	db *txn.DB
}

// New returns the service for an open database.
func New(db *txn.DB) *Service { return &Service{db: db} }
