package usage

import (
	"maps"
	"sync"

	"meterbook/billing"
	"meterbook/store/db"
)

// Recent finds the events that SQLite's indexes do not have yet; filing.go says why
// there are any. It holds only what it has read from committed rows, so it is
// right after a crash or a rollback, and whichever process wrote them. An old
// snapshot may miss events that have been archived since, whose periods are closed.
type Recent struct {
	mu   sync.Mutex
	runs map[billing.EventSeq]*run // By the event that each starts after.
}

// since returns the runs after an event, with all that a transaction sees of them.
func (r *Recent) since(tx *db.Tx, f filing, after billing.EventSeq) ([]*run, error) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.runs == nil {
		r.runs = map[billing.EventSeq]*run{}
	}
	// An older snapshot that still needs one of these reads it again.
	maps.DeleteFunc(r.runs, func(after billing.EventSeq, _ *run) bool { return after < f.idsThrough() })
	runs := []*run{}
	for ; after < f.last; after += f.runSize {
		if r.runs[after] == nil {
			r.runs[after] = newRun(after)
		}
		if err := r.runs[after].extend(tx, min(after+f.runSize, f.last)); err != nil {
			return nil, err
		}
		runs = append(runs, r.runs[after])
	}
	return runs, nil
}

// withHashes returns the events of some runs that have one of some hashes, or one up to some width above.
func (r *Recent) withHashes(runs []*run, hashes []idHash, width uint32) (seqs []billing.EventSeq) {
	r.mu.Lock()
	defer r.mu.Unlock()
	for _, run := range runs {
		for _, hash := range hashes {
			bucket, rest := hash.split()
			for _, e := range run.ids[bucket] {
				if e.rest >= rest && e.rest-rest <= width {
					seqs = append(seqs, run.seq(e.offset))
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
			for _, e := range run.cells[bucket] {
				if e.rest == rest && fromMicros <= e.periodMicros && e.periodMicros <= throughMicros {
					seqs = append(seqs, run.seq(e.offset))
				}
			}
		}
	}
	return seqs
}
