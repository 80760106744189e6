package system

import (
	"context"
	"time"

	"meterbook/store/internal/due"
	"meterbook/store/internal/outbox"
	"meterbook/store/internal/txn"
	"meterbook/store/internal/webhooks"
)

// Health say how far the scheduled work is behind, on all servers together.
type Health struct {
	SettlementLag     time.Duration // Since the period that has waited longest fell due.
	FailingPeriods    int
	PendingDeliveries int // Notices and webhooks.
	OutboxLag         time.Duration
}

// Health reads them.
func (s *Service) Health(ctx context.Context) (Health, error) {
	return txn.Read(ctx, s.db, func(o *txn.Op) (v Health, err error) {
		settlement, err := due.Next(o.Tx)
		if err != nil {
			return v, err
		}
		if v.FailingPeriods, err = due.CountFailing(o.Tx); err != nil {
			return v, err
		}
		notices, firstNotice, err := outbox.Backlog(o.Tx)
		if err != nil {
			return v, err
		}
		webhooks, firstWebhook, err := webhooks.Backlog(o.Tx, o.Now)
		v.PendingDeliveries = notices + webhooks
		v.SettlementLag, v.OutboxLag = lateBy(o, settlement), max(lateBy(o, firstNotice), lateBy(o, firstWebhook))
		return v, err
	})
}

func lateBy(o *txn.Op, due time.Time) time.Duration {
	if due.IsZero() {
		return 0
	}
	return max(0, o.Now.Sub(due))
}
