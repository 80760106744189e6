// Package metering stores events, and rates each period's usage when it falls due.
package metering

import (
	"context"
	"sync"
	"time"

	"meterbook/billing"
	"meterbook/store/internal/due"
	"meterbook/store/internal/txn"
)

// Biller is where metering hands over to accounting, which it cannot import.
type Biller struct {
	// IssueBills issues the bills of an account's rated periods.
	IssueBills func(*txn.Op, billing.AccountID, []RatedPeriod) error
	// CatchUp makes the renewals that an account missed during downtime, each after the bills that fell due before it.
	CatchUp func(*txn.Op, billing.AccountID) error
	// CreateResources creates the resources that an import lacks, each from its own start.
	CreateResources func(*txn.Op, due.Series, map[billing.ResourceID]time.Time) error
	// BackdateResources moves the starts of resources earlier, for a reason.
	BackdateResources func(*txn.Op, map[billing.ResourceID]time.Time, string) error
}

// Service has the operations on usage. A store.Store embeds it.
type Service struct {
	db       *txn.DB
	biller   Biller
	queue    *eventQueue
	counters ingestCounters
	activity activity

	settling    sync.Mutex // Only saves work: settlement is safe to run twice at once.
	lastSettled time.Time  // When this process last looked for periods to settle.
}

// Start returns the service for an open database, and a function that stops it once the queued events are stored.
func Start(ctx context.Context, db *txn.DB, biller Biller) (s *Service, stop func()) {
	s = &Service{db: db, biller: biller}
	s.queue = startEventQueue(context.WithoutCancel(ctx), s)
	return s, s.queue.stop
}
