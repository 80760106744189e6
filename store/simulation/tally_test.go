package simulation

import (
	"sync"
	"testing"
)

// feat is a correction, or a state that follows from payment terms, that really came about in a life.
type feat string

const (
	correctedEdition feat = "corrected edition"
	reversed         feat = "reversal"
	wroteOff         feat = "write-off"
	correctedOrder   feat = "order correction"
	reusedID         feat = "reused id"
	gaveIDAway       feat = "id given to another account"
	createdEarlier   feat = "created with an earlier start"
	backdated        feat = "backdated"
	paused           feat = "pause"
	closed           feat = "closed"
	reopened         feat = "reopened"
	erased           feat = "erased"
	openInvoice      feat = "open invoice on terms"
	pastDueDate      feat = "overdue from a due date"
)

var feats = []feat{
	correctedEdition, reversed, wroteOff, correctedOrder, reusedID, gaveIDAway, createdEarlier, backdated, paused,
	closed, reopened, erased, openInvoice, pastDueDate,
}

// tally counts the feats of all the lives of a run.
type tally struct {
	sync.Mutex
	lives  uint64
	counts map[feat]int
}

// newTally logs the counts at the end of a test. A run of the default size or more fails if a feat never came about.
func newTally(t *testing.T) *tally {
	all := &tally{counts: map[feat]int{}}
	t.Cleanup(func() {
		for _, f := range feats {
			if t.Logf("%6d %s", all.counts[f], f); all.counts[f] == 0 && all.lives >= defaultSeeds+min(*postgresSeeds, *seeds) {
				t.Errorf("none of %d lives had: %s", all.lives, f)
			}
		}
	})
	return all
}

func (all *tally) add(life map[feat]int) {
	all.Lock()
	defer all.Unlock()
	all.lives++
	for f, count := range life {
		all.counts[f] += count
	}
}

// did counts a feat. Every life is verified at its end, and also straight after the first feat of one kind.
func (l *life) did(f feat) {
	if l.feats[f]++; f == l.verifyAfter && l.feats[f] == 1 {
		l.Verify()
	}
}
