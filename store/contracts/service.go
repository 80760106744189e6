// Package contracts has what an operator offers or agrees beside the price book: coupons and commitments.
package contracts

import (
	"meterbook/store/internal/txn"
	"meterbook/store/metering"
)

// Service has the operations on coupons and commitments. A store.Store embeds it.
type Service struct {
	db       *txn.DB
	metering *metering.Service
}

// New returns the service for an open database.
func New(db *txn.DB, m *metering.Service) *Service { return &Service{db: db, metering: m} }
