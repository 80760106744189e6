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
	wanted  int // The worker sleeps until there are this many.
	stopped bool
	worker  sync.WaitGroup
}

func startEventQueue(ctx context.Context, s *Service) *eventQueue {
	q := &eventQueue{}
	q.changed.L = &q.mu
	q.worker.Go(func() {
		var cache resourceCache
		for group := q.take(); len(group) > 0; group = q.take() {
			s.storeGroup(ctx, group, &cache)
			q.linger(len(group))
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
	if q.events >= q.wanted {
		q.changed.Signal()
	}
	return nil
}

const (
	minEventsPerCommit = 32 // With fewer, the commit costs more than the events do.
	lingerTime         = time.Millisecond
)

// linger gives most of the active senders a moment to send again, so that many small requests make few commits. A
// sender that is alone never waits.
func (q *eventQueue) linger(answered int) {
	q.mu.Lock()
	defer q.mu.Unlock()
	want := min((answered+len(q.batches))*4/5, minEventsPerCommit)
	late := false
	if q.events >= want {
		return
	}
	timer := time.AfterFunc(lingerTime, func() {
		q.mu.Lock()
		defer q.mu.Unlock()
		late = true
		q.changed.Signal()
	})
	defer timer.Stop()
	q.wanted = want
	for q.events < want && !late {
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
