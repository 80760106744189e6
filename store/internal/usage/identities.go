package usage

import (
	"slices"

	"meterbook/billing"
	"meterbook/store/db"
)

// Identity is what no two events share.
type Identity struct {
	SourceKey int64
	ID        billing.EventID
}

// hasIdentity returns the condition that a row e has one of some.
func hasIdentity(tx *db.Tx, identities []Identity) *db.Where {
	ids, sources := make([]string, len(identities)), make([]int64, len(identities))
	for i, identity := range identities {
		ids[i], sources[i] = string(identity.ID), identity.SourceKey
	}
	return new(db.Where).AndInPairs(tx, "e.id, e.source_seq", ids, sources)
}

// WithIdentities returns the events that have one of some identities.
func (ev *Events) WithIdentities(identities []Identity) ([]billing.Record, error) {
	if ev.tx.IndexesEvents() {
		return ev.records(hasIdentity(ev.tx, identities))
	}
	identities, seqs, err := ev.candidates(identities, 0)
	if len(seqs) == 0 || err != nil {
		return nil, err
	}
	return ev.records(hasIdentity(ev.tx, identities).And(db.In(ev.tx, "e.seq", seqs)))
}

// WithIDs returns the events that have one of some ids, from any source.
func (ev *Events) WithIDs(ids ...billing.EventID) ([]billing.Record, error) {
	w := new(db.Where).And(db.In(ev.tx, "e.id", ids))
	if ev.tx.IndexesEvents() {
		return ev.records(w)
	}
	lowest := make([]Identity, len(ids))
	for i, id := range ids {
		lowest[i].ID = id
	}
	_, seqs, err := ev.candidates(lowest, anySource)
	if len(seqs) == 0 || err != nil {
		return nil, err
	}
	return ev.records(w.And(db.In(ev.tx, "e.seq", seqs)))
}

// Find returns the event that has an identity.
func (ev *Events) Find(source billing.Source, id billing.EventID) (billing.Record, bool, error) {
	key, err := sourceKey(ev.tx, source)
	if err != nil {
		return billing.Record{}, false, err
	}
	found, err := ev.WithIdentities([]Identity{{key, id}})
	if len(found) == 0 {
		return billing.Record{}, false, err
	}
	return found[0], true, err
}

func (ev *Events) records(w *db.Where) ([]billing.Record, error) {
	return db.All(ev.tx, recordColumns, selectRecords("events")+w.String()+` ORDER BY e.seq`, w.Args...)
}

// candidates returns those of some identities that the sieve lets through, and
// the events whose hashes are theirs, or up to some width above.
func (ev *Events) candidates(identities []Identity, width uint32) ([]Identity, []billing.EventSeq, error) {
	if err := ev.loadIDs(); err != nil {
		return nil, nil, err
	}
	if identities = ev.recent.sift(identities, ev.filing.last); len(identities) == 0 {
		return nil, nil, nil
	}
	hashes := make([]idHash, len(identities))
	for i, identity := range identities {
		hashes[i] = identity.hash()
	}
	slices.Sort(hashes)
	hashes = slices.Compact(hashes)
	filed, err := db.Values[billing.EventSeq](ev.tx, `SELECT i.seq FROM json_each($1) h CROSS JOIN event_ids i ON i.hash BETWEEN h.value AND h.value + $2`,
		db.JSON(hashes), int64(width))
	return identities, append(filed, ev.recent.withHashes(ev.idRuns, hashes, width)...), err
}
