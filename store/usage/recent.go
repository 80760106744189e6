package usage

import (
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
	runs map[billing.EventSeq]*run // By the event that each starts after.
}

// since returns the runs after an event, with all that a transaction sees of them.
func (r *Recent) since(tx *db.Tx, f filing, after billing.EventSeq) (runs []*run, err error) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.runs == nil {
		r.runs = map[billing.EventSeq]*run{}
	}
	// An older snapshot that still needs one of these reads it again.
	maps.DeleteFunc(r.runs, func(after billing.EventSeq, _ *run) bool { return after < f.idsThrough() })
	for ; after < f.last && err == nil; after += f.runSize {
		if r.runs[after] == nil {
			r.runs[after] = newRun(after)
		}
		runs, err = append(runs, r.runs[after]), r.runs[after].extend(tx, min(after+f.runSize, f.last))
	}
	return runs, err
}

// withHashes returns the events of some runs whose ids have one of some hashes.
func (r *Recent) withHashes(runs []*run, hashes []idHash) (seqs []billing.EventSeq) {
	r.mu.Lock()
	defer r.mu.Unlock()
	for _, run := range runs {
		for _, hash := range hashes {
			bucket, rest := hash.split()
			for _, e := range run.ids[bucket] {
				if e.rest == rest {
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
