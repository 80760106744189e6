package eventindex

import (
	"meterbook/billing"
	"meterbook/store/db"
)

// segment is the index entries of consecutive events, in memory. They are kept by
// bucket, and the entries of neighbouring buckets are neighbours in their index table.
type segment struct {
	after   billing.EventSeq        // It starts after this event.
	through billing.EventSeq        // It has the entries up to this event.
	ids     *bucketLists[uint32]    // The bits of each hash that its bucket does not give.
	cells   *bucketLists[cellEntry] // Nil once they are merged.
}

func newSegment(after, size billing.EventSeq) *segment {
	return &segment{
		after:   after,
		through: after,
		ids:     newBucketLists[uint32](after, size),
		cells:   newBucketLists[cellEntry](after, size),
	}
}

// extend reads the events that the segment lacks, and adds them to a Bloom filter too.
func (s *segment) extend(tx *db.Tx, through billing.EventSeq, filter *bloomFilter) error {
	after := s.through
	if after >= through {
		return nil
	}
	if err := eachEntry(tx, after, through, func(e entry) { s.add(e, filter) }); err != nil {
		return err
	}
	s.through = through // Archiving leaves gaps.
	filter.markAdded(after, through)
	return nil
}

func (s *segment) add(e entry, filter *bloomFilter) {
	hash := e.hash()
	filter.add(hash)
	bucket, rest := hash.split()
	s.ids.add(bucket, e.seq, rest)
	bucket, resource := splitResource(e.Resource)
	s.cells.add(bucket, e.seq, cellEntry{e.PeriodMicros, resource})
	s.through = e.seq
}

// cellEntry is an event's cell, without the part that its bucket gives.
type cellEntry struct {
	periodMicros int64
	rest         int32 // Of the resource's key.
}

func splitResource(key int64) (bucket int, rest int32) {
	return int(key % buckets), int32(key / buckets)
}

func (e cellEntry) resource(bucket int) int64 { return int64(e.rest)*buckets + int64(bucket) }

// Keys is the indexed columns of an event.
type Keys struct {
	Identity
	PeriodMicros, Resource int64
}

// entry is an event's number and keys.
type entry struct {
	seq billing.EventSeq
	Keys
}

func entryColumns(e *entry) []any {
	return []any{&e.seq, &e.ID, &e.SourceKey, &e.PeriodMicros, &e.Resource}
}

func eachEntry(tx *db.Tx, after, through billing.EventSeq, visit func(entry)) error {
	const query = `SELECT seq, id, source_seq, period_start, resource_seq FROM events
		WHERE seq > $1 AND seq <= $2 ORDER BY seq`
	return db.Each(tx, entryColumns, func(e entry) error {
		visit(e)
		return nil
	}, query, after, through)
}
