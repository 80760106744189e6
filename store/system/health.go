package system

import (
	"context"
	"time"

	"meterbook/billing/operations"
	"meterbook/store/db"
	"meterbook/store/internal/due"
	"meterbook/store/internal/outbox"
	"meterbook/store/internal/txn"
	"meterbook/store/internal/webhooks"
)

// Health is how far the scheduled work is behind, on all servers together.
type Health struct {
	SettlementLag     time.Duration // Since the period that has waited longest fell due.
	FailingPeriods    int
	PendingDeliveries int // Notices and webhooks.
	OutboxLag         time.Duration
}

// Health returns the backlog of settlement and of outgoing messages.
func (s *Service) Health(ctx context.Context) (Health, error) {
	return txn.Read(ctx, s.db, func(o *txn.Op) (h Health, err error) {
		settlement, err := due.Next(o.Tx)
		if err != nil {
			return h, err
		}
		if h.FailingPeriods, err = due.CountFailing(o.Tx); err != nil {
			return h, err
		}
		notices, firstNotice, err := outbox.Backlog(o.Tx)
		if err != nil {
			return h, err
		}
		pendingWebhooks, firstWebhook, err := webhooks.Backlog(o.Tx, o.Now)
		h.PendingDeliveries = notices + pendingWebhooks
		h.SettlementLag = lagSince(o, settlement)
		h.OutboxLag = max(lagSince(o, firstNotice), lagSince(o, firstWebhook))
		return h, err
	})
}

// lagSince returns how long ago some work fell due, or zero if none has.
func lagSince(o *txn.Op, due time.Time) time.Duration {
	if due.IsZero() {
		return 0
	}
	return max(0, o.Now.Sub(due))
}

// Ready fails unless the database answers, is not read-only, and has secrets that this store can read.
func (s *Service) Ready(ctx context.Context) error {
	if err := s.db.Raw.CheckWritable(ctx); err != nil {
		return err
	}
	return s.CheckSecretKey(db.WithPriority(ctx))
}

// StuckPeriods returns the oldest of the periods whose settlement failed.
func (s *Service) StuckPeriods(ctx context.Context, limit int) ([]operations.Stuck, error) {
	return txn.ReadAcrossAccounts(ctx, s.db, func(o *txn.Op) ([]operations.Stuck, error) { return due.Failed(o.Tx, limit) })
}

// RetryStuckPeriods makes every period whose settlement failed due now.
func (s *Service) RetryStuckPeriods(ctx context.Context) error {
	return s.db.Transact(ctx, db.WriteAlone, func(o *txn.Op) error { return due.RetryFailed(o.Tx, o.Now) })
}
