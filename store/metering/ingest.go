package metering

import (
	"context"
	"errors"
	"time"

	"meterbook/billing"
	"meterbook/store/db"
	"meterbook/store/internal/access"
	"meterbook/store/internal/due"
	"meterbook/store/internal/txn"
)

// Limits on events that are on their way to the disk.
const (
	// MaxBatch is the most events in one request.
	MaxBatch        = 5000
	maxQueued       = 20_000
	eventsPerCommit = 1000 // Roughly; the limit lets other writers have their turn.
)

// IncomingEvent is an event as it arrived. One that could not be parsed has an error and whichever fields were
// readable, and is logged as rejected.
type IncomingEvent struct {
	billing.Event
	Err error
}

// Outcome is the result of ingesting an event: it was stored, unless it is a duplicate or has an error.
type Outcome struct {
	Duplicate bool
	Err       error
	Time      time.Time  // The event's own, or the one that it was given.
	series    due.Series // Set if it was stored.
}

// ErrRevoked is Ingest's error for an API key that no longer works.
var ErrRevoked = errors.New("the API key is unknown or has been revoked")

// Ingest stores events, and returns each one's outcome once it is durable.
func (s *Service) Ingest(ctx context.Context, events []IncomingEvent) ([]Outcome, error) {
	if err := txn.Authorize(ctx, db.Write); err != nil {
		return nil, err
	}
	if len(events) > MaxBatch {
		return nil, billing.Invalidf("events", "has %d items, but a request accepts at most %d", len(events), MaxBatch)
	}
	b := &batch{events: events, key: txn.ActorOf(ctx).Key, done: make(chan struct{})}
	if err := s.queue.add(b); err != nil {
		return nil, err
	}
	select {
	case <-b.done:
		return b.outcomes, b.err
	case <-ctx.Done():
		return nil, ctx.Err() // They may still be stored; sending them again is safe.
	}
}

// storeGroup stores some batches in one transaction, and answers each.
func (s *Service) storeGroup(ctx context.Context, group []*batch, cache *resourceCache) {
	var revoked map[billing.KeyID]bool
	outcomes, err := txn.Write(ctx, s.db, func(o *txn.Op) (_ []Outcome, err error) {
		defer txn.RecoverInto(&err)
		if revoked, err = revokedKeys(o, group); err != nil {
			return nil, err
		}
		var events []IncomingEvent
		for _, b := range group {
			if !revoked[b.key] {
				events = append(events, b.events...)
			}
		}
		in := newIntake(o)
		if err := cache.attach(in); err != nil {
			return nil, err
		}
		return in.store(events)
	})
	s.counters.add(outcomes)
	s.activity.add(outcomes)
	for _, b := range group {
		b.err = err
		if revoked[b.key] {
			b.err = ErrRevoked
		} else if err == nil {
			b.outcomes = outcomes[:len(b.events)]
			outcomes = outcomes[len(b.events):]
		}
		close(b.done)
	}
}

// revokedKeys reports which of the batches' API keys have been revoked.
func revokedKeys(o *txn.Op, group []*batch) (revoked map[billing.KeyID]bool, err error) {
	revoked = map[billing.KeyID]bool{0: false}
	for _, b := range group {
		if _, asked := revoked[b.key]; !asked && err == nil {
			revoked[b.key], err = access.IsRevoked(o.Tx, b.key)
		}
	}
	return revoked, err
}
