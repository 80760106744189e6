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
	after billing.EventSeq   // It starts after this event.
	read  billing.EventSeq   // How far its entries go.
	ids   *chains[uint32]    // The rest of each hash.
	cells *chains[cellEntry] // Nil once they are filed.
}

// cellEntry leaves out what its bucket says.
type cellEntry struct {
	periodMicros int64
	rest         int32 // Of the resource's key.
}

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
func joinHash(bucket int, rest uint32) idHash     { return idHash(bucket)<<32 | idHash(rest) }

func splitResource(key int64) (bucket int, rest int32) {
	return int(key % buckets), int32(key / buckets)
}
func (e cellEntry) resource(bucket int) int64 { return int64(e.rest)*buckets + int64(bucket) }

func newRun(after, size billing.EventSeq) *run {
	return &run{after: after, read: after, ids: newChains[uint32](after, size), cells: newChains[cellEntry](after, size)}
}

// extend reads the events that the run lacks, and gives them to a sieve too.
func (r *run) extend(tx *db.Tx, through billing.EventSeq, known *sieve) error {
	after := r.read
	if after >= through {
		return nil
	}
	if err := eachEntry(tx, after, through, func(e entry) {
		hash := e.hash()
		known.add(hash)
		bucket, rest := hash.split()
		r.ids.add(bucket, e.seq, rest)
		bucket, resource := splitResource(e.resource)
		r.cells.add(bucket, e.seq, cellEntry{e.periodMicros, resource})
		r.read = e.seq
	}); err != nil {
		return err
	}
	r.read = through // Archiving leaves gaps.
	known.added(after, through)
	return nil
}

// entry is what the indexes have of an event.
type entry struct {
	seq billing.EventSeq
	Identity
	periodMicros, resource int64
}

func eachEntry(tx *db.Tx, after, through billing.EventSeq, visit func(entry)) error {
	return db.Each(tx, func(e *entry) []any { return []any{&e.seq, &e.ID, &e.SourceKey, &e.periodMicros, &e.resource} },
		func(e entry) error { visit(e); return nil },
		`SELECT seq, id, source_seq, period_start, resource_seq FROM events WHERE seq > $1 AND seq <= $2 ORDER BY seq`, after, through)
}
