package usage

import (
	"cmp"
	"slices"

	"meterbook/billing"
	"meterbook/store/db"
)

// An index on the events would cost SQLite a page written for each of them,
// since ids and resources come in no order. So events are only appended, and are
// filed later, a run at a time, in two tables that serve as indexes. Each commit of
// new events files the next few buckets of the last full run, which share pages.
// PostgreSQL has ordinary indexes, and none of this.

// filing is how far that has got.
type filing struct {
	runSize billing.EventSeq
	through billing.EventSeq // Every event up to here is filed.
	buckets int              // And so are this many of the next run's.
	last    billing.EventSeq // The newest event.
}

func readFiling(tx *db.Tx) (filing, error) {
	f, _, err := db.One(tx, func(f *filing) []any { return []any{&f.runSize, &f.through, &f.buckets, &f.last} },
		`SELECT run_size, through, buckets, (SELECT MAX(seq) FROM events) FROM filing`)
	return f, err
}

const (
	// pace is how many events are filed for each that arrives.
	pace = 2
	// leastBuckets are filed together, so that a small commit seldom writes more than its own rows.
	leastBuckets = 32
)

// due returns how many buckets should have been filed by now.
func (f filing) due() int {
	beyond := f.last - f.through - f.runSize
	return int(min(max(beyond, 0)*pace*buckets/f.runSize, buckets)) / leastBuckets * leastBuckets
}

// file does what is due.
func (ev *Events) file() error {
	if err := ev.catchUp(); err != nil {
		return err
	}
	f := ev.filing
	for _, full := range ev.runs {
		due := f.due()
		if due <= f.buckets {
			break
		}
		if err := full.file(ev.tx, f.buckets, due); err != nil {
			return err
		}
		if f.buckets = due % buckets; due == buckets {
			f.through += f.runSize
		}
	}
	if f == ev.filing {
		return nil
	}
	return ev.tx.Exec(`UPDATE filing SET through = $1, buckets = $2`, f.through, f.buckets)
}

// file needs no lock, since a full run no longer changes.
func (r *run) file(tx *db.Tx, fromBucket, toBucket int) error {
	var ids []idEntry
	var cells []cellEntry
	for bucket := fromBucket; bucket < toBucket; bucket++ {
		ids, cells = append(ids, r.ids[bucket]...), append(cells, r.cells[bucket]...)
	}
	slices.SortFunc(ids, func(a, b idEntry) int { return cmp.Compare(a.hash, b.hash) })
	slices.SortFunc(cells, func(a, b cellEntry) int {
		return cmp.Or(cmp.Compare(a.periodMicros, b.periodMicros), cmp.Compare(a.resource, b.resource), cmp.Compare(a.seq, b.seq))
	})
	for _, e := range ids {
		if err := tx.Exec(`INSERT INTO event_ids (hash, seq) VALUES ($1, $2)`, e.hash, e.seq); err != nil {
			return err
		}
	}
	for _, e := range cells {
		if err := tx.Exec(`INSERT INTO event_cells (period_start, resource_seq, seq) VALUES ($1, $2, $3)`, e.periodMicros, e.resource, e.seq); err != nil {
			return err
		}
	}
	return nil
}

// unfile takes an event that is about to be deleted out of the indexes.
func unfile(tx *db.Tx, r billing.Record) error {
	if tx.Concurrent() {
		return nil
	}
	if err := tx.Exec(`DELETE FROM event_ids WHERE hash = $1 AND seq = $2`, hashOf(r.ID), r.Seq); err != nil {
		return err
	}
	return tx.Exec(`DELETE FROM event_cells WHERE (period_start, resource_seq, seq) = (SELECT period_start, resource_seq, seq FROM events WHERE seq = $1)`, r.Seq)
}
