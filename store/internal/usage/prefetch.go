package usage

import (
	"time"

	"meterbook/billing"
	"meterbook/store/db"
)

// A resource's events lie scattered among the others', so reading them takes a page for each.
// Reading many resources' events together, in the order of their arrival, takes far fewer.

// Limits on one prefetch. Beyond them, each cell is read when it is asked for.
const (
	maxPrefetchEvents = 40_000
	maxPrefetchBytes  = 8 << 20
)

// prefetched is all the events of some cells of one period.
type prefetched struct {
	period     time.Time
	byResource map[int64][]rawEvent
}

// rawEvent is an Event with its data still as text, which takes less memory.
type rawEvent struct {
	resource, void int64
	seq            billing.EventSeq
	kind           billing.EventType
	atMicros       int64
	earlyBy        time.Duration
	data           string
}

func rawEventColumns(e *rawEvent) []any {
	return []any{&e.resource, &e.void, &e.seq, &e.kind, &e.atMicros, &e.data, (*int64)(&e.earlyBy)}
}

// Prefetch makes it quicker to rate one period of many accounts. It is for a transaction that only reads.
func (ev *Events) Prefetch(accounts []billing.AccountID, product billing.ProductID, period time.Time) error {
	resources, w, err := ev.index.PlanPrefetch(accounts, product, period, maxPrefetchEvents)
	if len(resources) == 0 {
		return err
	}
	byResource := make(map[int64][]rawEvent, len(resources))
	for _, resource := range resources {
		byResource[resource] = nil
	}
	bytes := 0
	err = db.Each(ev.tx, rawEventColumns, func(e rawEvent) error {
		bytes += len(e.data)
		if bytes > maxPrefetchBytes {
			return db.ErrStop
		}
		byResource[e.resource] = append(byResource[e.resource], e)
		return nil
	}, `SELECT resource_seq, void_id, seq, type, at, data, early_by FROM events`+w.String()+` ORDER BY seq`,
		w.Args...)
	if err == nil && bytes <= maxPrefetchBytes {
		ev.prefetched = prefetched{period, byResource}
	}
	return err
}

// take reports whether a cell was prefetched. If it was, take visits its events and frees them.
func (p prefetched) take(c Cell, visit func(Event) error) (found bool, err error) {
	events, found := p.byResource[c.Resource]
	if !found || !c.Period.Equal(p.period) {
		return false, nil
	}
	delete(p.byResource, c.Resource)
	for _, raw := range events {
		data, err := billing.ReadData(raw.data)
		if err != nil {
			return true, err
		}
		event := billing.Event{Type: raw.kind, Time: time.UnixMicro(raw.atMicros).UTC(), Data: data, EarlyBy: raw.earlyBy}
		if err := visit(Event{Event: event, Seq: raw.seq, Void: raw.void}); err != nil {
			return true, err
		}
	}
	return true, nil
}
