package usage

import (
	"crypto/sha256"
	"encoding/binary"
	"maps"
	"sync"

	"meterbook/billing"
	"meterbook/store/db"
)

// Recent finds the events that SQLite's indexes do not have yet; filing.go says why
// there are any. It holds only what it has read from committed rows, so it is
// right after a crash or a rollback, and whichever process wrote them.
type Recent struct {
	mu   sync.Mutex
	runs map[billing.EventSeq]*run // By the number that each starts after.
}

// buckets divide a run, both to look things up and to file them. The table filing counts in them.
const buckets = 4096

// run is the index entries of consecutive events.
type run struct {
	read  billing.EventSeq  // How far the entries go.
	ids   map[int][]idEntry // This and the next are by bucket.
	cells map[int][]cellEntry
}

type idEntry struct {
	hash idHash
	seq  billing.EventSeq
}

type cellEntry struct {
	periodMicros, resource int64
	seq                    billing.EventSeq
}

// idHash stands for an id in a sixth of its usual room. It only leads to rows, whose own ids decide.
type idHash int64

const hashBits = 47

// hashOf is part of the stored format.
func hashOf(id billing.EventID) idHash {
	sum := sha256.Sum256([]byte(id))
	return idHash(binary.BigEndian.Uint64(sum[:]) >> (64 - hashBits))
}

// Entries of neighbouring buckets are neighbours in their index.
func (h idHash) bucket() int      { return int(h * buckets >> hashBits) }
func bucketOf(resource int64) int { return int(resource % buckets) }

// upTo returns the runs that a transaction sees as not filed, with all their events that it sees.
func (r *Recent) upTo(tx *db.Tx, f filing) (runs []*run, err error) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.runs == nil {
		r.runs = map[billing.EventSeq]*run{}
	}
	// An older snapshot that still needs one of these reads it again.
	maps.DeleteFunc(r.runs, func(after billing.EventSeq, _ *run) bool { return after < f.through })
	for after := f.through; after < f.last && err == nil; after += f.runSize {
		if r.runs[after] == nil {
			r.runs[after] = &run{read: after, ids: map[int][]idEntry{}, cells: map[int][]cellEntry{}}
		}
		runs, err = append(runs, r.runs[after]), r.runs[after].extend(tx, min(after+f.runSize, f.last))
	}
	return runs, err
}

func (r *run) extend(tx *db.Tx, through billing.EventSeq) error {
	if r.read >= through {
		return nil
	}
	type row struct {
		cellEntry
		id billing.EventID
	}
	err := db.Each(tx, func(e *row) []any { return []any{&e.seq, &e.id, &e.periodMicros, &e.resource} }, func(e row) error {
		hash := hashOf(e.id)
		r.ids[hash.bucket()] = append(r.ids[hash.bucket()], idEntry{hash, e.seq})
		r.cells[bucketOf(e.resource)] = append(r.cells[bucketOf(e.resource)], e.cellEntry)
		r.read = e.seq
		return nil
	}, `SELECT seq, id, period_start, resource_seq FROM events WHERE seq > $1 AND seq <= $2 ORDER BY seq`, r.read, through)
	if err == nil {
		r.read = through // Archiving leaves gaps.
	}
	return err
}

// withHashes returns the numbers of the events whose ids have one of some hashes.
func (r *Recent) withHashes(runs []*run, hashes []idHash) (seqs []billing.EventSeq) {
	r.mu.Lock()
	defer r.mu.Unlock()
	for _, run := range runs {
		for _, hash := range hashes {
			for _, e := range run.ids[hash.bucket()] {
				if e.hash == hash {
					seqs = append(seqs, e.seq)
				}
			}
		}
	}
	return seqs
}

// inCells returns the numbers of some resources' events from one period through another.
func (r *Recent) inCells(runs []*run, resources []int64, fromMicros, throughMicros int64) (seqs []billing.EventSeq) {
	r.mu.Lock()
	defer r.mu.Unlock()
	for _, run := range runs {
		for _, resource := range resources {
			for _, e := range run.cells[bucketOf(resource)] {
				if e.resource == resource && fromMicros <= e.periodMicros && e.periodMicros <= throughMicros {
					seqs = append(seqs, e.seq)
				}
			}
		}
	}
	return seqs
}
