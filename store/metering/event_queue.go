package metering

import (
	"context"
	"errors"
	"sync"
	"time"

	"meterbook/billing"
	"meterbook/store/db"
	"meterbook/store/internal/access"
	"meterbook/store/internal/txn"
)

// Limits on events that are on their way to the disk.
const (
	// MaxBatch is the most events in one request.
	MaxBatch     = 5000
	maxQueued    = 20_000
	eventsPerTry = 1000 // Gathered into one commit, so that other writers get their turn.
)

// IncomingEvent is an event as it arrived. One that could not be read has only an
// error and what was legible, and is logged as refused.
type IncomingEvent struct {
	billing.Event
	Err error
}

// Ingest stores events, and returns what became of each once that is durable.
func (s *Service) Ingest(ctx context.Context, reports []IncomingEvent) ([]Outcome, error) {
	if err := txn.Authorize(ctx, db.Write); err != nil {
		return nil, err
	}
	if len(reports) > MaxBatch {
		return nil, billing.Invalidf("events", "has %d items, but a request accepts at most %d", len(reports), MaxBatch)
	}
	b := &batch{reports: reports, key: txn.ActorOf(ctx).Key, done: make(chan struct{})}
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

type batch struct {
	reports  []IncomingEvent
	key      billing.KeyID
	outcomes []Outcome
	err      error
	done     chan struct{}
}

// eventQueue lets the requests that arrive during one commit share the next.
type eventQueue struct {
	mu      sync.Mutex
	changed sync.Cond
	batches []*batch
	events  int
	wanted  int // The worker sleeps until there are this many.
	stopped bool
	worker  sync.WaitGroup
}

func startEventQueue(ctx context.Context, s *Service) *eventQueue {
	q := &eventQueue{}
	q.changed.L = &q.mu
	q.worker.Go(func() {
		var known knownResources
		for group := q.take(); len(group) > 0; group = q.take() {
			s.storeGroup(ctx, group, &known)
			q.gather(len(group))
		}
	})
	return q
}

var errQueueFull = &billing.Error{Code: billing.Busy, Message: "events are arriving faster than they can be stored; try again shortly"}

func (q *eventQueue) add(b *batch) error {
	q.mu.Lock()
	defer q.mu.Unlock()
	if q.stopped || q.events+len(b.reports) > maxQueued {
		return errQueueFull
	}
	q.batches, q.events = append(q.batches, b), q.events+len(b.reports)
	if q.events >= q.wanted {
		q.changed.Signal()
	}
	return nil
}

const (
	worthACommit = 32 // Events. A commit of fewer costs more than they do.
	gatherTime   = time.Millisecond
)

// gather gives most of the senders that are at work a moment to send again, so that
// many small requests make a few commits. A sender that is alone never waits.
func (q *eventQueue) gather(answered int) {
	q.mu.Lock()
	defer q.mu.Unlock()
	want, late := min((answered+len(q.batches))*4/5, worthACommit), false
	if q.events >= want {
		return
	}
	timer := time.AfterFunc(gatherTime, func() {
		q.mu.Lock()
		defer q.mu.Unlock()
		late = true
		q.changed.Signal()
	})
	defer timer.Stop()
	for q.wanted = want; q.events < want && !late; {
		q.changed.Wait()
	}
	q.wanted = 0
}

// take waits for batches. It returns none once the queue is stopped and empty.
func (q *eventQueue) take() (group []*batch) {
	q.mu.Lock()
	defer q.mu.Unlock()
	for len(q.batches) == 0 && !q.stopped {
		q.changed.Wait()
	}
	for events := 0; len(q.batches) > 0 && events < eventsPerTry; {
		b := q.batches[0]
		q.batches[0], q.batches = nil, q.batches[1:]
		group, events, q.events = append(group, b), events+len(b.reports), q.events-len(b.reports)
	}
	return group
}

func (q *eventQueue) stop() {
	q.mu.Lock()
	q.stopped = true
	q.changed.Signal()
	q.mu.Unlock()
	q.worker.Wait()
}

func (s *Service) storeGroup(ctx context.Context, group []*batch, known *knownResources) {
	var revoked map[billing.KeyID]bool
	outcomes, err := txn.Write(ctx, s.db, func(o *txn.Op) (_ []Outcome, err error) {
		defer txn.RecoverInto(&err)
		if revoked, err = revokedOf(o, group); err != nil {
			return nil, err
		}
		var reports []IncomingEvent
		for _, b := range group {
			if !revoked[b.key] {
				reports = append(reports, b.reports...)
			}
		}
		in := newIntake(o)
		if err := known.lend(in); err != nil {
			return nil, err
		}
		return in.store(reports)
	})
	s.ingested.add(outcomes)
	for _, b := range group {
		if b.err = err; revoked[b.key] {
			b.err = ErrRevoked
		} else if err == nil {
			b.outcomes, outcomes = outcomes[:len(b.reports)], outcomes[len(b.reports):]
		}
		close(b.done)
	}
}

func revokedOf(o *txn.Op, group []*batch) (revoked map[billing.KeyID]bool, err error) {
	revoked = map[billing.KeyID]bool{0: false}
	for _, b := range group {
		if _, asked := revoked[b.key]; !asked && err == nil {
			revoked[b.key], err = access.IsRevoked(o.Tx, b.key)
		}
	}
	return revoked, err
}

// ErrRevoked is Ingest's answer to an actor whose key no longer works.
var ErrRevoked = errors.New("the API key is unknown or has been revoked")
