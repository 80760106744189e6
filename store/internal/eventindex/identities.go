package eventindex

import (
	"crypto/sha256"
	"encoding/binary"
	"slices"

	"meterbook/billing"
	"meterbook/store/db"
)

// Identity is an event's source and id. No two events share one.
type Identity struct {
	SourceKey int64
	ID        billing.EventID
}

// HasIdentity returns the condition that a row e has one of some identities. It is for a table with an ordinary
// index on them; for the table events, use [Index.WhereIdentities].
func HasIdentity(tx *db.Tx, identities []Identity) *db.Where {
	ids := make([]string, len(identities))
	sources := make([]int64, len(identities))
	for i, identity := range identities {
		ids[i] = string(identity.ID)
		sources[i] = identity.SourceKey
	}
	return new(db.Where).AndInPairs(tx, "e.id, e.source_seq", ids, sources)
}

// WhereIdentities returns the conditions that quickly select the events e with one of some identities.
// It returns nil if there are certainly none.
func (x *Index) WhereIdentities(identities []Identity) (*db.Where, error) {
	if x.tx.IndexesEvents() {
		return HasIdentity(x.tx, identities), nil
	}
	identities, seqs, err := x.candidates(identities, 0)
	if len(seqs) == 0 || err != nil {
		return nil, err
	}
	return HasIdentity(x.tx, identities).And(db.In(x.tx, "e.seq", seqs)), nil
}

// WhereIDs returns the conditions that quickly select the events e with one of some ids, from any source.
// It returns nil if there are certainly none.
func (x *Index) WhereIDs(ids []billing.EventID) (*db.Where, error) {
	w := new(db.Where).And(db.In(x.tx, "e.id", ids))
	if x.tx.IndexesEvents() {
		return w, nil
	}
	withoutSource := make([]Identity, len(ids))
	for i, id := range ids {
		withoutSource[i].ID = id
	}
	_, seqs, err := x.candidates(withoutSource, sourceMask)
	if len(seqs) == 0 || err != nil {
		return nil, err
	}
	return w.And(db.In(x.tx, "e.seq", seqs)), nil
}

// candidates returns the identities that the Bloom filter cannot rule out, and the
// events that have one of their hashes, or a hash up to width above one.
func (x *Index) candidates(identities []Identity, width uint32) ([]Identity, []billing.EventSeq, error) {
	if err := x.loadIDs(); err != nil {
		return nil, nil, err
	}
	identities = x.cache.mayExist(identities, x.merge.last)
	if len(identities) == 0 {
		return nil, nil, nil
	}
	hashes := make([]idHash, len(identities))
	for i, identity := range identities {
		hashes[i] = identity.hash()
	}
	slices.Sort(hashes)
	hashes = slices.Compact(hashes)
	merged, err := db.Values[billing.EventSeq](x.tx,
		`SELECT i.seq FROM json_each($1) h CROSS JOIN event_ids i ON i.hash BETWEEN h.value AND h.value + $2`,
		db.JSON(hashes), int64(width))
	return identities, append(merged, x.cache.findHashes(x.idSegments, hashes, width)...), err
}

// idHash stands for an identity in six bytes: 32 bits of its id's digest, and then the low bits
// of its source's key. Hashes can collide, so a match must be checked against the event's row.
type idHash int64

// sourceMask is the bits of an idHash that come from the source.
const sourceMask = 1<<bucketBits - 1

// hash is part of the stored format, and must never change.
func (i Identity) hash() idHash {
	digest := sha256.Sum256([]byte(i.ID))
	return idHash(binary.BigEndian.Uint32(digest[:]))<<bucketBits | idHash(i.SourceKey&sourceMask)
}

func (h idHash) split() (bucket int, rest uint32) { return int(h >> 32), uint32(h) }

func joinHash(bucket int, rest uint32) idHash { return idHash(bucket)<<32 | idHash(rest) }
