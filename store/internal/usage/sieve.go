package usage

import (
	"meterbook/billing"
	"meterbook/store/db"
)

// sieve is a Bloom filter of the stored ids. Nearly all that arrive are new, and it
// shows that for most of them without a page of their index being read. Its size is
// fixed, so it lets more through as it fills: one new id in 13 at ten million events.
type sieve struct {
	words []uint64         // None while it would not help.
	read  billing.EventSeq // It has all the events through this one.
}

// These go by the size of a run, so that a test's few events fill it too.
const (
	sieveWordsPerEvent = 16   // Which makes 8 MB.
	sieveRuns          = 1024 // With more events than these have, it stops few ids.
	sievePieces        = 32   // A transaction catches up on one such piece of a run.
)

// place returns an id's word, and its two bits there.
func (s *sieve) place(h idHash) (word *uint64, bits uint64) {
	digest := uint32(h >> bucketBits)
	return &s.words[int(digest>>12)%len(s.words)], 1<<(digest&63) | 1<<(digest>>6&63)
}

func (s *sieve) add(h idHash) {
	if s.words != nil {
		word, bits := s.place(h)
		*word |= bits
	}
}

// added notes that the events between two have all been added.
func (s *sieve) added(after, through billing.EventSeq) {
	if s.words != nil && s.read >= after {
		s.read = max(s.read, through)
	}
}

// lacks reports whether it is certain that no event up to some last one has an id.
func (s *sieve) lacks(h idHash, last billing.EventSeq) bool {
	if s.words == nil || s.read < last {
		return false
	}
	word, bits := s.place(h)
	return *word&bits != bits
}

// catchUp reads a few of the events that it lacks, as after a start, so that nobody waits for them all.
func (s *sieve) catchUp(tx *db.Tx, f filing) error {
	if f.last > sieveRuns*f.runSize {
		*s = sieve{}
	} else if s.words == nil && f.last > f.runSize {
		s.words = make([]uint64, sieveWordsPerEvent*f.runSize)
	}
	if s.words == nil || s.read >= f.last {
		return nil
	}
	through := min(s.read+max(f.runSize/sievePieces, sievePieces), f.last)
	err := eachEntry(tx, s.read, through, func(e entry) { s.add(e.hash()) })
	if err == nil {
		s.read = through
	}
	return err
}
