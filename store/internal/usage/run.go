package usage

import (
	"crypto/sha256"
	"encoding/binary"

	"meterbook/billing"
	"meterbook/store/db"
)

// run is the index entries of consecutive events, in memory. They are kept by
// bucket, and neighbouring buckets' entries are neighbours in their index.
type run struct {
	after billing.EventSeq // It starts after this event.
	read  billing.EventSeq // How far its entries go.
	ids   map[int][]idEntry
	cells map[int][]cellEntry
}

const (
	bucketBits = 12
	buckets    = 1 << bucketBits
)

// An entry leaves out what its bucket and its run say.
type (
	idEntry struct {
		rest   uint32 // Of the hash.
		offset int32
	}
	cellEntry struct {
		periodMicros int64
		rest         int32 // Of the resource's key.
		offset       int32
	}
)

// idHash stands for an identity in six bytes: 32 bits of its id's digest, and
// then the last bits of its source's key. It only leads to rows, which decide.
type idHash int64

// anySource is how far above an id's hash without a source its others lie.
const anySource = 1<<bucketBits - 1

// hash is part of the stored format.
func (i Identity) hash() idHash {
	digest := sha256.Sum256([]byte(i.ID))
	return idHash(binary.BigEndian.Uint32(digest[:]))<<bucketBits | idHash(i.SourceKey&anySource)
}

func (h idHash) split() (bucket int, rest uint32) { return int(h >> 32), uint32(h) }
func (e idEntry) hash(bucket int) idHash          { return idHash(bucket)<<32 | idHash(e.rest) }

func splitResource(key int64) (bucket int, rest int32) {
	return int(key % buckets), int32(key / buckets)
}
func (e cellEntry) resource(bucket int) int64 { return int64(e.rest)*buckets + int64(bucket) }

func newRun(after billing.EventSeq) *run {
	return &run{after: after, read: after, ids: map[int][]idEntry{}, cells: map[int][]cellEntry{}}
}

func (r *run) seq(offset int32) billing.EventSeq { return r.after + billing.EventSeq(offset) }

// extend reads the events that the run lacks.
func (r *run) extend(tx *db.Tx, through billing.EventSeq) error {
	if r.read >= through {
		return nil
	}
	type row struct {
		seq billing.EventSeq
		Identity
		periodMicros, resource int64
	}
	err := db.Each(tx, func(e *row) []any { return []any{&e.seq, &e.ID, &e.SourceKey, &e.periodMicros, &e.resource} }, func(e row) error {
		offset := int32(e.seq - r.after)
		bucket, hash := e.hash().split()
		r.ids[bucket] = append(r.ids[bucket], idEntry{hash, offset})
		bucket, resource := splitResource(e.resource)
		r.cells[bucket] = append(r.cells[bucket], cellEntry{e.periodMicros, resource, offset})
		r.read = e.seq
		return nil
	}, `SELECT seq, id, source_seq, period_start, resource_seq FROM events WHERE seq > $1 AND seq <= $2 ORDER BY seq`, r.read, through)
	if err == nil {
		r.read = through // Archiving leaves gaps.
	}
	return err
}
