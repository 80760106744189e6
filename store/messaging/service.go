// Package messaging queues notices, mail, chat messages and webhooks. Jobs deliver them, outside any transaction.
package messaging

import (
	"meterbook/store/internal/txn"
)

// Service has the operations on the outbox and its recipients. A store.Store embeds it.
type Service struct {
	db *txn.DB
}

// New returns the service for an open database.
func New(db *txn.DB) *Service { return &Service{db: db} }
