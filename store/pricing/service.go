// Package pricing publishes price books, keeps their drafts, and tries a draft on past usage.
package pricing

import "meterbook/store/internal/txn"

// Service has the operations on price books. A store.Store embeds it.
type Service struct {
	db *txn.DB
}

// New returns the service for an open database.
func New(db *txn.DB) *Service { return &Service{db: db} }
