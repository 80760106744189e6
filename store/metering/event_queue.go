package metering

import (
	"context"
	"sync"
	"time"

	"meterbook/billing"
)

// batch is the events of one call of Ingest, and their outcomes.
type batch struct {
	events   []IncomingEvent
	key      billing.KeyID
	outcomes []Outcome
	err      error
	done     chan struct{}
}

// eventQueue does group commit: the requests that arrive during one commit share the next.
type eventQueue struct {
	mu      sync.Mutex
	changed sync.Cond
	batches []*batch
	events  int
	wanted  quorum // The worker sleeps until it is reached.
	stopped bool
	worker  sync.WaitGroup
}

func startEventQueue(ctx context.Context, s *Service) *eventQueue {
	q := &eventQueue{}
	q.changed.L = &q.mu
	q.worker.Go(func() {
		writer := eventWriter{Service: s}
		for group := q.take(); len(group) > 0; group = q.take() {
			writer.store(ctx, group)
			q.linger(len(group), writer.lingering())
		}
	})
	return q
}

var errQueueFull = &billing.Error{
	Code: billing.Busy, Message: "events are arriving faster than they can be stored; try again shortly",
}

func (q *eventQueue) add(b *batch) error {
	q.mu.Lock()
	defer q.mu.Unlock()
	if q.stopped || q.events+len(b.events) > maxQueued {
		return errQueueFull
	}
	q.batches = append(q.batches, b)
	q.events += len(b.events)
	if q.hasReached(q.wanted) {
		q.changed.Signal()
	}
	return nil
}

// quorum is a number of batches, or of events, that is worth a commit.
type quorum struct{ batches, events int }

func (q *eventQueue) hasReached(wanted quorum) bool {
	return len(q.batches) >= wanted.batches || q.events >= wanted.events
}

// lingerLimit ends the wait for senders: after a time, or once there are so many events that they outweigh the commit.
type lingerLimit struct {
	wait   time.Duration
	events int
}

func (w *eventWriter) lingering() lingerLimit {
	if w.concurrent { // A commit costs round trips, and a large group is stored in parallel.
		return lingerLimit{3 * time.Millisecond, 512}
	}
	return lingerLimit{time.Millisecond, 32}
}

// linger gives most of the active senders a moment to send again, so that many requests make few commits. A
// sender that is alone never waits.
func (q *eventQueue) linger(answered int, limit lingerLimit) {
	q.mu.Lock()
	defer q.mu.Unlock()
	want := quorum{batches: ((answered+len(q.batches))*4 + 4) / 5, events: limit.events}
	late := false
	if q.hasReached(want) {
		return
	}
	timer := time.AfterFunc(limit.wait, func() {
		q.mu.Lock()
		defer q.mu.Unlock()
		late = true
		q.changed.Signal()
	})
	defer timer.Stop()
	q.wanted = want
	for !q.hasReached(want) && !late {
		q.changed.Wait()
	}
	q.wanted = quorum{}
}

// take waits for batches. It returns none once the queue is stopped and empty.
func (q *eventQueue) take() (group []*batch) {
	q.mu.Lock()
	defer q.mu.Unlock()
	for len(q.batches) == 0 && !q.stopped {
		q.changed.Wait()
	}
	for events := 0; len(q.batches) > 0 && events < eventsPerCommit; {
		b := q.batches[0]
		q.batches[0] = nil
		q.batches = q.batches[1:]
		group = append(group, b)
		events += len(b.events)
		q.events -= len(b.events)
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
