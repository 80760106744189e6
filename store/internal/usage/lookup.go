package usage

import (
	"time"

	"meterbook/billing"
	"meterbook/store/db"
	"meterbook/store/internal/eventindex"
)

// Events is the stored events as one transaction sees them. It finds them by identity,
// and by resource and period, but not those that this transaction has inserted.
type Events struct {
	tx    *db.Tx
	index eventindex.Index
	ahead prefetch
}

// NewEvents returns a transaction's view of the events.
func NewEvents(tx *db.Tx, cache *eventindex.Cache) *Events {
	return &Events{tx: tx, index: eventindex.New(tx, cache)}
}

// Identity is an event's source and id. No two events share one.
type Identity = eventindex.Identity

// WithIdentities returns the events that have one of some identities.
func (ev *Events) WithIdentities(identities []Identity) ([]billing.Record, error) {
	w, err := ev.index.WhereIdentities(identities)
	if w == nil {
		return nil, err
	}
	return ev.records(w)
}

// WithIDs returns the events that have one of some ids, from any source.
func (ev *Events) WithIDs(ids ...billing.EventID) ([]billing.Record, error) {
	w, err := ev.index.WhereIDs(ids)
	if w == nil {
		return nil, err
	}
	return ev.records(w)
}

// Find returns the event that has a source and an id.
func (ev *Events) Find(source billing.Source, id billing.EventID) (billing.Record, bool, error) {
	key, err := sourceKey(ev.tx, source)
	if err != nil {
		return billing.Record{}, false, err
	}
	found, err := ev.WithIdentities([]Identity{{SourceKey: key, ID: id}})
	if len(found) == 0 {
		return billing.Record{}, false, err
	}
	return found[0], true, err
}

func (ev *Events) records(w *db.Where) ([]billing.Record, error) {
	return db.All(ev.tx, recordColumns, selectRecords("events")+w.String()+` ORDER BY e.seq`, w.Args...)
}

// Cell names one resource's events of one period.
type Cell struct {
	Period   time.Time
	Resource int64
}

// whereCell returns a table to read as e, and the conditions that select a cell's events from it.
func (ev *Events) whereCell(c Cell) (table string, w *db.Where, err error) {
	return ev.index.WhereCells([]int64{c.Resource}, c.Period)
}

// PeriodsAfter returns the periods that start after a time and have events of a resource.
func (ev *Events) PeriodsAfter(resource int64, t time.Time) ([]time.Time, error) {
	return ev.index.PeriodsAfter(resource, t)
}

// CheckIndexes looks up a batch of the events after one, and describes those that cannot be found or are stored twice.
// It returns the last event that it checked, or zero at the end.
func (ev *Events) CheckIndexes(after billing.EventSeq) (problems []string, last billing.EventSeq, err error) {
	return ev.index.Check(after)
}
