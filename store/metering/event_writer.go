package metering

import (
	"cmp"
	"context"
	"hash/crc32"
	"runtime"
	"slices"
	"sync"

	"meterbook/billing"
	"meterbook/store/internal/access"
	"meterbook/store/internal/txn"
)

const (
	// Where writers run concurrently, a large group is split by account into parts that commit in parallel.
	maxParts         = 4
	minEventsPerPart = 64
	// quietGroups is how many groups in a row must have had only new events before the next is assumed to as well.
	quietGroups = 50
)

// eventWriter stores one group of batches after another.
type eventWriter struct {
	*Service
	cache      resourceCache
	concurrent bool // Known from the first transaction on.
	quiet      int  // Groups since the last that had a duplicate, a rejection or a failure.
}

// part is the events of a group that share a transaction.
type part struct {
	events []queuedEvent

	concurrent bool
	revoked    map[billing.KeyID]bool
	outcomes   []Outcome // Of the events whose keys are not revoked.
	err        error
}

// queuedEvent is an event's place in its batch.
type queuedEvent struct {
	batch *batch
	index int
}

func (q queuedEvent) event() *IncomingEvent { return &q.batch.events[q.index] }

// store stores some batches, and answers each.
func (w *eventWriter) store(ctx context.Context, group []*batch) {
	parts := w.split(group)
	var others sync.WaitGroup
	for i := range parts[1:] {
		others.Go(func() { w.storePart(ctx, group, &parts[i+1]) })
	}
	w.storePart(ctx, group, &parts[0])
	others.Wait()
	w.quiet++
	for _, p := range parts {
		w.concurrent = w.concurrent || p.concurrent
		w.counters.add(p.outcomes)
		w.activity.add(p.outcomes)
		if !p.answer(group) {
			w.quiet = 0
		}
	}
	for _, b := range group {
		close(b.done)
	}
}

// split divides a group's events into parts. Each keeps their order.
func (w *eventWriter) split(group []*batch) []part {
	total := 0
	for _, b := range group {
		total += len(b.events)
	}
	all := make([]queuedEvent, 0, total)
	for _, b := range group {
		for i := range b.events {
			all = append(all, queuedEvent{b, i})
		}
	}
	count := 1
	for w.concurrent && 2*count <= min(maxParts, runtime.GOMAXPROCS(0)) && total >= 2*count*minEventsPerPart {
		count *= 2
	}
	if count == 1 {
		return []part{{events: all}}
	}
	parts := make([]part, count)
	partOf := make(map[identity]int, total)
	for _, q := range all {
		e, n := q.event(), 0
		if r := w.cache.get(e.Subject); r != nil {
			// Every server splits alike, so that a part waits for few of another server's.
			n = int(crc32.ChecksumIEEE([]byte(r.Account)) % uint32(count))
		}
		if first, repeated := partOf[identity{e.Source, e.ID}]; repeated && first != n {
			return []part{{events: all}} // Of two events with one identity, the first must win.
		}
		partOf[identity{e.Source, e.ID}] = n
		parts[n].events = append(parts[n].events, q)
	}
	return parts
}

func (w *eventWriter) storePart(ctx context.Context, group []*batch, p *part) {
	assumeNew := w.concurrent && w.quiet >= quietGroups
	var in *intake
	p.outcomes, p.err = txn.Write(ctx, w.db, func(o *txn.Op) (_ []Outcome, err error) {
		defer txn.RecoverInto(&err)
		p.concurrent = o.Concurrent()
		if p.revoked, err = access.QueueRevoked(o.Tx, keysOf(group)); err != nil {
			return nil, err
		}
		in = newIntake(o, len(p.events))
		in.cache = &w.cache
		in.assumeNew = assumeNew
		assumeNew = false // If that is wrong, the unique index has the transaction run again.
		events := p.permittedEvents()
		if err := in.loadAndLock(events); err != nil {
			return nil, err
		}
		if len(p.revoked) > 0 { // The query may have run only now.
			events = p.permittedEvents()
		}
		return in.store(events)
	})
	if p.err == nil {
		in.Events.AfterCommit(in.accepted)
	}
}

// answer gives a part's results to its batches, and reports whether all its events were stored.
func (p part) answer(group []*batch) (allStored bool) {
	for _, b := range group {
		if p.revoked[b.key] {
			b.err = ErrRevoked
		}
		b.err = cmp.Or(b.err, p.err)
	}
	if p.err != nil {
		return false
	}
	allStored = true
	left := p.outcomes
	for _, q := range p.events {
		if !p.revoked[q.batch.key] {
			outcome := left[0]
			left = left[1:]
			q.batch.outcomes[q.index] = outcome
			allStored = allStored && outcome.Err == nil && !outcome.Duplicate
		}
	}
	return allStored
}

// permittedEvents returns the events whose keys are not known to be revoked.
func (p part) permittedEvents() []IncomingEvent {
	events := make([]IncomingEvent, 0, len(p.events))
	for _, q := range p.events {
		if !p.revoked[q.batch.key] {
			events = append(events, *q.event())
		}
	}
	return events
}

// keysOf returns the API keys that some batches came with.
func keysOf(group []*batch) (keys []billing.KeyID) {
	for _, b := range group {
		if b.key != 0 && !slices.Contains(keys, b.key) {
			keys = append(keys, b.key)
		}
	}
	return keys
}
