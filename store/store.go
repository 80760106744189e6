// Package store opens the database. Its operations are in the packages below it, by subject, and a Store has them all.
// Pages, the API, commands and jobs call the same ones.
package store

import (
	"context"
	"errors"
	"fmt"

	"meterbook/store/accounting"
	"meterbook/store/auth"
	"meterbook/store/contracts"
	"meterbook/store/db"
	"meterbook/store/internal/txn"
	"meterbook/store/leaving"
	"meterbook/store/live"
	"meterbook/store/messaging"
	"meterbook/store/metering"
	"meterbook/store/movein"
	"meterbook/store/pricing"
	"meterbook/store/reports"
	"meterbook/store/rerate"
	"meterbook/store/system"
	"meterbook/store/taxes"
	"meterbook/store/verify"
)

// A struct cannot embed several types that are all called Service, so each gets a name here.
type (
	accountingService = accounting.Service
	authService       = auth.Service
	contractsService  = contracts.Service
	leavingService    = leaving.Service
	liveService       = live.Service
	messagingService  = messaging.Service
	meteringService   = metering.Service
	moveinService     = movein.Service
	pricingService    = pricing.Service
	reportsService    = reports.Service
	rerateService     = rerate.Service
	systemService     = system.Service
	taxesService      = taxes.Service
	verifyService     = verify.Service
)

// Store is an open database, with the operations of every subject.
type Store struct {
	*accountingService
	*authService
	*contractsService
	*leavingService
	*liveService
	*messagingService
	*meteringService
	*moveinService
	*pricingService
	*reportsService
	*rerateService
	*systemService
	*taxesService
	*verifyService

	db           *db.DB
	shared       *txn.DB
	stopMetering func()
}

// Options change how a database is opened.
type Options = db.Options

// Open connects to a SQLite path or a PostgreSQL URL, and migrates it. Given secret keys, it encrypts the
// secrets with the first, and fails if it cannot read them.
func Open(ctx context.Context, location string, o Options) (*Store, error) {
	database, err := db.Open(ctx, location, o)
	if err != nil {
		return nil, err
	}
	shared := txn.New(database)
	s := &Store{
		authService:      auth.New(shared),
		leavingService:   leaving.New(shared),
		messagingService: messaging.New(shared),
		moveinService:    movein.New(shared),
		pricingService:   pricing.New(shared),
		systemService:    system.New(shared),
		taxesService:     taxes.New(shared),
		verifyService:    verify.New(shared),
		db:               database,
		shared:           shared,
	}
	biller := metering.Biller{
		IssueBills:        accounting.IssueBills,
		CatchUp:           accounting.CatchUp,
		CreateResources:   accounting.CreateImported,
		BackdateResources: accounting.BackdateAll,
	}
	s.meteringService, s.stopMetering = metering.Start(ctx, shared, biller)
	s.accountingService = accounting.New(shared, s.meteringService)
	s.contractsService = contracts.New(shared, s.meteringService)
	s.liveService = live.New(shared, s.meteringService)
	s.rerateService = rerate.New(shared, s.meteringService)
	s.reportsService = reports.New(shared, s.meteringService)
	if err := system.FinishRestore(ctx, shared); err != nil {
		return nil, errors.Join(fmt.Errorf("finish restoring the database: %w", err), s.Close())
	}
	if o.SecretKeys != "" {
		if err := system.ApplySecretKey(ctx, shared, location); err != nil {
			return nil, errors.Join(err, s.Close())
		}
	}
	return s, nil
}

// InSnapshot runs several operations that read, one after another, on one snapshot: those that get the work's context.
// The work may be run more than once, and must not keep that context.
func (s *Store) InSnapshot(ctx context.Context, work func(context.Context) error) error {
	return s.shared.InSnapshot(ctx, work)
}

// Close finishes the work that has begun, and disconnects.
func (s *Store) Close() error {
	s.stopMetering()
	return s.db.Close()
}
