// Package accounting changes an account's money, resources and subscriptions. Bills, orders, payments
// and dunning call one another through one locked account, so they share a package.
package accounting

import (
	"meterbook/store/internal/txn"
	"meterbook/store/metering"
)

// Service has the operations that change an account. A store.Store embeds it.
type Service struct {
	db       *txn.DB
	metering *metering.Service
}

// New returns the service for an open database.
func New(db *txn.DB, metering *metering.Service) *Service {
	return &Service{db: db, metering: metering}
}
