package eventindex

import (
	"iter"
	"maps"
	"slices"
	"sync"

	"meterbook/billing"
	"meterbook/store/db"
)

// Cache is the part of the index that is in memory: the entries that are not merged yet, and the Bloom filter.
// A process has one for each database, and the zero value is ready.
//
// It holds only the entries of committed rows, so it is right after a crash or a rollback, and whichever
// process wrote the rows. An old snapshot may miss events that have been archived since, whose periods are closed.
type Cache struct {
	mu       sync.Mutex
	segments map[billing.EventSeq]*segment // By the event that each starts after.
	filter   bloomFilter
}

// segmentsAfter returns the segments after an event, filled with all that a transaction sees of them.
func (c *Cache) segmentsAfter(tx *db.Tx, m mergeState, after billing.EventSeq) ([]*segment, error) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.segments == nil {
		c.segments = map[billing.EventSeq]*segment{}
	}
	// An older snapshot that still needs a segment which is evicted here reads it again.
	maps.DeleteFunc(c.segments, func(after billing.EventSeq, _ *segment) bool { return after < m.idsThrough() })
	segments := []*segment{}
	for ; after < m.last; after += m.segmentSize {
		next := c.segments[after]
		if next == nil || next.cells == nil && after >= m.through {
			next = newSegment(after, m.segmentSize)
			c.segments[after] = next
		}
		if err := next.extend(tx, min(after+m.segmentSize, m.last), &c.filter); err != nil {
			return nil, err
		}
		// Merged cells are dropped from a copy, since a running transaction may still be using them.
		if next.cells != nil && after < m.through-m.segmentSize {
			c.segments[after] = &segment{after: after, through: next.through, ids: next.ids}
		}
		segments = append(segments, c.segments[after])
	}
	return segments, nil
}

// append adds the committed events that followed a state, as long as they continue the segment that it ended in.
func (c *Cache) append(m mergeState, events iter.Seq[Keys]) {
	c.mu.Lock()
	defer c.mu.Unlock()
	s := c.segments[m.last-(m.last-m.through)%m.segmentSize]
	if s == nil || s.through != m.last {
		return
	}
	for keys := range events {
		if s.through == s.after+m.segmentSize {
			break
		}
		s.add(entry{s.through + 1, keys}, &c.filter)
	}
	c.filter.markAdded(m.last, s.through)
}

func (c *Cache) fillFilter(tx *db.Tx, m mergeState) error {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.filter.fill(tx, m)
}

// mayExist returns the identities that the Bloom filter cannot rule out, among the events up to last.
func (c *Cache) mayExist(identities []Identity, last billing.EventSeq) []Identity {
	c.mu.Lock()
	defer c.mu.Unlock()
	return slices.DeleteFunc(slices.Clone(identities), func(i Identity) bool { return c.filter.rulesOut(i.hash(), last) })
}

// findHashes returns the segments' events that have one of the hashes, or a hash up to width above one.
func (c *Cache) findHashes(segments []*segment, hashes []idHash, width uint32) (seqs []billing.EventSeq) {
	c.mu.Lock()
	defer c.mu.Unlock()
	for _, s := range segments {
		for _, hash := range hashes {
			bucket, rest := hash.split()
			for seq, stored := range s.ids.in(bucket) {
				if stored >= rest && stored-rest <= width {
					seqs = append(seqs, seq)
				}
			}
		}
	}
	return seqs
}

// findCells returns the segments' events of some resources, from one period through another.
func (c *Cache) findCells(segments []*segment, resources []int64, fromMicros, throughMicros int64) []billing.EventSeq {
	c.mu.Lock()
	defer c.mu.Unlock()
	var seqs []billing.EventSeq
	for _, s := range segments {
		for _, resource := range resources {
			bucket, rest := splitResource(resource)
			for seq, e := range s.cells.in(bucket) {
				if e.rest == rest && fromMicros <= e.periodMicros && e.periodMicros <= throughMicros {
					seqs = append(seqs, seq)
				}
			}
		}
	}
	return seqs
}
