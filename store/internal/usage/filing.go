package usage

import (
	"cmp"
	"slices"

	"meterbook/billing"
	"meterbook/store/db"
)

// An index on the events would cost SQLite a page written for each of them,
// since ids and resources come in no order. So events are only appended, and are
// filed later in two tables that serve as indexes. Once a run of events is full,
// a pass over its buckets begins, and each commit of new events files the next few.
// PostgreSQL has ordinary indexes, and none of this.

// filing is how far that has got.
type filing struct {
	runSize billing.EventSeq
	through billing.EventSeq // The passes over the runs up to this event have ended.
	buckets int              // How far the next has got.
	last    billing.EventSeq // The newest event.
}

// idPasses is how many it takes to file a run's ids. Their index has no end, so
// each pass files one part of the hashes, of that many runs, and more share a page:
// the pass over run 9 files the second eighth of the hashes of runs 2 to 9.
const idPasses = 8

// idsThrough returns the event up to which all ids are filed.
func (f filing) idsThrough() billing.EventSeq { return max(f.through-(idPasses-1)*f.runSize, 0) }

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

// file does what is due. It reads only full runs, which no longer change and so need no lock.
func (ev *Events) file() error {
	if err := ev.loadIDs(); err != nil {
		return err
	}
	f := ev.filing
	for due := f.due(); due > f.buckets; due = f.due() {
		if err := ev.fileUpTo(f, due); err != nil {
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

// fileUpTo takes the present pass on to a bucket.
func (ev *Events) fileUpTo(f filing, bucket int) error {
	first := slices.IndexFunc(ev.idRuns, func(r *run) bool { return r.after == f.idsThrough() })
	last := slices.IndexFunc(ev.idRuns, func(r *run) bool { return r.after == f.through })
	part := int(f.through/f.runSize%idPasses) * buckets
	if err := fileIDs(ev.tx, ev.idRuns[first:last+1], (part+f.buckets)/idPasses, (part+bucket)/idPasses); err != nil {
		return err
	}
	return fileCells(ev.tx, ev.idRuns[last], f.buckets, bucket)
}

func fileIDs(tx *db.Tx, runs []*run, fromBucket, toBucket int) error {
	for bucket := fromBucket; bucket < toBucket; bucket++ {
		for _, r := range runs {
			for seq, rest := range r.ids.in(bucket) {
				if err := tx.Exec(`INSERT INTO event_ids (hash, seq) VALUES ($1, $2)`, joinHash(bucket, rest), seq); err != nil {
					return err
				}
			}
		}
	}
	return nil
}

func fileCells(tx *db.Tx, r *run, fromBucket, toBucket int) error {
	for bucket := fromBucket; bucket < toBucket; bucket++ {
		for seq, e := range r.cells.in(bucket) {
			if err := tx.Exec(`INSERT INTO event_cells (period_start, resource_seq, seq) VALUES ($1, $2, $3)`,
				e.periodMicros, e.resource(bucket), seq); err != nil {
				return err
			}
		}
	}
	return nil
}

// unfile takes an event that is about to be deleted out of the indexes.
func (ev *Events) unfile(seq billing.EventSeq) error {
	if ev.tx.IndexesEvents() {
		return nil
	}
	var e entry
	if err := cmp.Or(ev.loadIDs(), eachEntry(ev.tx, seq-1, seq, func(found entry) { e = found })); err != nil {
		return err
	}
	if err := ev.tx.Exec(`DELETE FROM event_ids WHERE hash = $1 AND seq = $2`, e.hash(), seq); err != nil {
		return err
	}
	return ev.tx.Exec(`DELETE FROM event_cells WHERE period_start = $1 AND resource_seq = $2 AND seq = $3`, e.periodMicros, e.resource, seq)
}
