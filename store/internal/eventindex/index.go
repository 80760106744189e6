// Package eventindex finds events by identity, and by cell: one resource's events of one period.
//
// PostgreSQL has an ordinary index for each, so there the package only builds queries. On SQLite such an index would
// cost a page written for every event, since ids and resources arrive in no order. There, events are only appended
// to their table. Their index entries are kept in memory, in segments of consecutive events, and are merged in bulk
// into the tables event_ids and event_cells. A lookup asks both places.
package eventindex

import (
	"cmp"
	"fmt"
	"iter"

	"meterbook/billing"
	"meterbook/store/db"
)

// Index is the index as one transaction sees it. It does not find the events that this transaction has inserted.
type Index struct {
	tx    *db.Tx
	cache *Cache

	// On SQLite, each is loaded when it is first needed. BeforeInsert and BeforeDelete
	// load them all, so that the cache never learns of a change that is not committed.
	merge        mergeState
	cellSegments []*segment // Those whose cells are not all merged.
	idSegments   []*segment // Those whose identities are not all merged.

	merged bool // This transaction has done its part of the merge.
}

// New returns a transaction's view of the index.
func New(tx *db.Tx, cache *Cache) Index { return Index{tx: tx, cache: cache} }

// BeforeInsert must be called before events are inserted. It does the part of the merge that is due.
func (x *Index) BeforeInsert() error {
	if x.tx.IndexesEvents() || x.merged {
		return nil
	}
	x.merged = true
	if err := x.mergeDue(); err != nil {
		return fmt.Errorf("merge the event index: %w", err)
	}
	return nil
}

// AfterCommit spares the next transaction reading back the events that this one has inserted: all of them, in their
// order. Calling it is optional.
func (x *Index) AfterCommit(inserted iter.Seq[Keys]) {
	if x.merged {
		x.cache.append(x.merge, inserted)
	}
}

// BeforeDelete must be called before an event is deleted. It removes the event's index entries.
func (x *Index) BeforeDelete(seq billing.EventSeq) error {
	if x.tx.IndexesEvents() {
		return nil
	}
	var e entry
	if err := cmp.Or(x.loadIDs(), eachEntry(x.tx, seq-1, seq, func(found entry) { e = found })); err != nil {
		return err
	}
	if err := x.tx.Exec(`DELETE FROM event_ids WHERE hash = $1 AND seq = $2`, e.hash(), seq); err != nil {
		return err
	}
	return x.tx.Exec(`DELETE FROM event_cells WHERE period_start = $1 AND resource_seq = $2 AND seq = $3`,
		e.PeriodMicros, e.Resource, seq)
}

// loadCells prepares for lookups by cell.
func (x *Index) loadCells() (err error) {
	if x.cellSegments != nil {
		return nil
	}
	if x.merge, err = readMergeState(x.tx); err != nil {
		return err
	}
	x.cellSegments, err = x.cache.segmentsAfter(x.tx, x.merge, x.merge.through)
	return err
}

// loadIDs prepares for lookups of both kinds.
func (x *Index) loadIDs() (err error) {
	if err = x.loadCells(); err != nil || x.idSegments != nil {
		return err
	}
	if x.idSegments, err = x.cache.segmentsAfter(x.tx, x.merge, x.merge.idsThrough()); err != nil {
		return err
	}
	return x.cache.fillFilter(x.tx, x.merge)
}
