package store

import (
	"context"
	"sync/atomic"
	"time"

	"meterbook/store/internal/due"
	"meterbook/store/internal/hooks"
	"meterbook/store/internal/outbox"
)

// Vitals say how far the scheduled work is behind, on all servers together.
type Vitals struct {
	SettlementLag     time.Duration // Since the period that has waited longest fell due.
	FailingPeriods    int
	PendingDeliveries int // Notices and webhooks.
	OutboxLag         time.Duration
}

// Vitals reads them.
func (s *Store) Vitals(ctx context.Context) (Vitals, error) {
	return read(ctx, s, func(o *op) (v Vitals, err error) {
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
		webhooks, firstWebhook, err := hooks.Backlog(o.Tx, o.now)
		v.PendingDeliveries = notices + webhooks
		v.SettlementLag, v.OutboxLag = o.lateBy(settlement), max(o.lateBy(firstNotice), o.lateBy(firstWebhook))
		return v, err
	})
}

func (o *op) lateBy(due time.Time) time.Duration {
	if due.IsZero() {
		return 0
	}
	return max(0, o.now.Sub(due))
}

// Ingested counts what became of the events that this process was sent.
func (s *Store) Ingested() (accepted, duplicates, refused int64) {
	return s.ingested.accepted.Load(), s.ingested.duplicates.Load(), s.ingested.refused.Load()
}

type ingested struct{ accepted, duplicates, refused atomic.Int64 }

func (in *ingested) add(outcomes []Outcome) {
	for _, o := range outcomes {
		switch {
		case o.Err != nil:
			in.refused.Add(1)
		case o.Duplicate:
			in.duplicates.Add(1)
		default:
			in.accepted.Add(1)
		}
	}
}
