package metering

import (
	"context"
	"errors"
	"time"

	"meterbook/billing"
	"meterbook/store/db"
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

// Ingest stores events, and returns each one's outcome once it is durable. After an error some may have been
// stored, and sending them all again is safe.
func (s *Service) Ingest(ctx context.Context, events []IncomingEvent) ([]Outcome, error) {
	if err := txn.Authorize(ctx, db.Write); err != nil {
		return nil, err
	}
	if len(events) > MaxBatch {
		return nil, billing.Invalidf("events", "has %d items, but a request accepts at most %d", len(events), MaxBatch)
	}
	b := &batch{events: events, outcomes: make([]Outcome, len(events)), key: txn.ActorOf(ctx).Key, done: make(chan struct{})}
	if err := s.queue.add(b); err != nil {
		return nil, err
	}
	select {
	case <-b.done:
		if b.err != nil {
			return nil, b.err
		}
		return b.outcomes, nil
	case <-ctx.Done():
		return nil, ctx.Err()
	}
}
