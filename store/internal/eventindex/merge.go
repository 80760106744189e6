package eventindex

import (
	"slices"

	"meterbook/billing"
	"meterbook/store/db"
)

// Once a segment is full, a pass over its buckets begins, and each commit of new events merges the next few buckets
// into the index tables. Neighbouring buckets share pages there, so each page that is written takes many entries.

// mergeState is how far the merge has got. It is stored in the table filing.
type mergeState struct {
	segmentSize billing.EventSeq
	through     billing.EventSeq // The passes over the segments up to this event have ended.
	buckets     int              // How many buckets the current pass has merged.
	last        billing.EventSeq // The newest event.
}

// idPasses is how many passes it takes to merge a segment's ids. New hashes fall all over an ever larger table, so
// each pass merges one part of the hashes, from that many segments, and more entries share a page. For example,
// the pass over segment 9 merges the second eighth of the hashes of segments 2 to 9.
const idPasses = 8

// idsThrough returns the event up to which all ids are merged.
func (m mergeState) idsThrough() billing.EventSeq {
	return max(m.through-(idPasses-1)*m.segmentSize, 0)
}

func readMergeState(tx *db.Tx) (mergeState, error) {
	m, _, err := db.One(tx, func(m *mergeState) []any { return []any{&m.segmentSize, &m.through, &m.buckets, &m.last} },
		`SELECT run_size, through, buckets, (SELECT MAX(seq) FROM events) FROM filing`)
	return m, err
}

const (
	// mergeRate is how many events are merged for each one that arrives.
	mergeRate = 2
	// minBuckets are merged together, so that a small commit seldom writes more than its own rows.
	minBuckets = 32
)

// bucketsDue returns how many buckets the current pass should have merged by now.
func (m mergeState) bucketsDue() int {
	arrivedSince := max(m.last-m.through-m.segmentSize, 0)
	return int(min(arrivedSince*mergeRate*buckets/m.segmentSize, buckets)) / minBuckets * minBuckets
}

// mergeDue merges the buckets that are due. It reads only full segments, which no longer change and so need no lock.
func (x *Index) mergeDue() error {
	if err := x.loadIDs(); err != nil {
		return err
	}
	m := x.merge
	for due := m.bucketsDue(); due > m.buckets; due = m.bucketsDue() {
		if err := x.mergeUpTo(m, due); err != nil {
			return err
		}
		m.buckets = due % buckets
		if due == buckets {
			m.through += m.segmentSize
		}
	}
	if m == x.merge {
		return nil
	}
	return x.tx.Exec(`UPDATE filing SET through = $1, buckets = $2`, m.through, m.buckets)
}

// mergeUpTo continues the current pass up to a bucket.
func (x *Index) mergeUpTo(m mergeState, bucket int) error {
	first := slices.IndexFunc(x.idSegments, func(s *segment) bool { return s.after == m.idsThrough() })
	last := slices.IndexFunc(x.idSegments, func(s *segment) bool { return s.after == m.through })
	part := int(m.through/m.segmentSize%idPasses) * buckets
	if err := mergeIDs(x.tx, x.idSegments[first:last+1], (part+m.buckets)/idPasses, (part+bucket)/idPasses); err != nil {
		return err
	}
	return mergeCells(x.tx, x.idSegments[last], m.buckets, bucket)
}

func mergeIDs(tx *db.Tx, segments []*segment, fromBucket, toBucket int) error {
	var values []any
	for bucket := fromBucket; bucket < toBucket; bucket++ {
		for _, s := range segments {
			for seq, rest := range s.ids.in(bucket) {
				values = append(values, int64(joinHash(bucket, rest)), int64(seq))
			}
		}
	}
	return tx.InsertRows("event_ids", []string{"hash", "seq"}, values)
}

func mergeCells(tx *db.Tx, s *segment, fromBucket, toBucket int) error {
	var values []any
	for bucket := fromBucket; bucket < toBucket; bucket++ {
		for seq, e := range s.cells.in(bucket) {
			values = append(values, e.periodMicros, e.resource(bucket), int64(seq))
		}
	}
	return tx.InsertRows("event_cells", []string{"period_start", "resource_seq", "seq"}, values)
}
