package usage

import (
	"maps"
	"slices"
	"sync"

	"meterbook/billing"
	"meterbook/store/db"
)

// Recent finds the events that SQLite's indexes do not have yet; filing.go says why
// there are any. It holds only what it has read from committed rows, so it is
// right after a crash or a rollback, and whichever process wrote them. An old
// snapshot may miss events that have been archived since, whose periods are closed.
type Recent struct {
	mu    sync.Mutex
	runs  map[billing.EventSeq]*run // By the event that each starts after.
	known sieve
}

// since returns the runs after an event, with all that a transaction sees of them.
func (r *Recent) since(tx *db.Tx, f filing, after billing.EventSeq) ([]*run, error) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.runs == nil {
		r.runs = map[billing.EventSeq]*run{}
	}
	// An older snapshot that still needs what is forgotten here reads it again.
	maps.DeleteFunc(r.runs, func(after billing.EventSeq, _ *run) bool { return after < f.idsThrough() })
	runs := []*run{}
	for ; after < f.last; after += f.runSize {
		next := r.runs[after]
		if next == nil || next.cells == nil && after >= f.through {
			next = newRun(after, f.runSize)
			r.runs[after] = next
		}
		if err := next.extend(tx, min(after+f.runSize, f.last), &r.known); err != nil {
			return nil, err
		}
		if next.cells != nil && after < f.through-f.runSize { // Whoever has the whole run keeps it.
			r.runs[after] = &run{after: after, read: next.read, ids: next.ids}
		}
		runs = append(runs, r.runs[after])
	}
	return runs, nil
}

func (r *Recent) catchUp(tx *db.Tx, f filing) error {
	r.mu.Lock()
	defer r.mu.Unlock()
	return r.known.catchUp(tx, f)
}

// sift leaves out identities that no event up to some last one can have.
func (r *Recent) sift(identities []Identity, last billing.EventSeq) []Identity {
	r.mu.Lock()
	defer r.mu.Unlock()
	return slices.DeleteFunc(slices.Clone(identities), func(i Identity) bool { return r.known.lacks(i.hash(), last) })
}

// withHashes returns the events of some runs that have one of some hashes, or one up to some width above.
func (r *Recent) withHashes(runs []*run, hashes []idHash, width uint32) (seqs []billing.EventSeq) {
	r.mu.Lock()
	defer r.mu.Unlock()
	for _, run := range runs {
		for _, hash := range hashes {
			bucket, rest := hash.split()
			for seq, stored := range run.ids.in(bucket) {
				if stored >= rest && stored-rest <= width {
					seqs = append(seqs, seq)
				}
			}
		}
	}
	return seqs
}

// inCells returns some resources' events in some runs, from one period through another.
func (r *Recent) inCells(runs []*run, resources []int64, fromMicros, throughMicros int64) (seqs []billing.EventSeq) {
	r.mu.Lock()
	defer r.mu.Unlock()
	for _, run := range runs {
		for _, resource := range resources {
			bucket, rest := splitResource(resource)
			for seq, e := range run.cells.in(bucket) {
				if e.rest == rest && fromMicros <= e.periodMicros && e.periodMicros <= throughMicros {
					seqs = append(seqs, seq)
				}
			}
		}
	}
	return seqs
}
