// Package auth holds who may use the installation: users, sign-in, invitations and API keys.
package auth

import (
	"sync"

	"meterbook/store/internal/txn"
)

// Service has the operations on users and their credentials. A store.Store embeds it.
type Service struct {
	db         *txn.DB
	senderKeys sync.Map // billing.Secret → cachedKey
}

// New returns the service for an open database.
func New(db *txn.DB) *Service { return &Service{db: db} }
