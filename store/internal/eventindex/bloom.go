package eventindex

import (
	"meterbook/billing"
	"meterbook/store/db"
)

// bloomFilter holds the stored ids. Nearly every id that arrives is new, and for most of them it shows that without
// reading a page of event_ids. Its size is fixed, so false positives grow as it fills: 1 in 13 at ten million events.
type bloomFilter struct {
	words   []uint64         // Nil while there are too few events, or too many, for it to help.
	through billing.EventSeq // It has every event up to this one.
}

// These are relative to the size of a segment, so that a test's few events fill the filter too.
const (
	filterWordsPerEvent = 16   // 8 MB in all.
	filterMaxSegments   = 1024 // With more events than these hold, it rules out few ids.
	filterFillSteps     = 32   // A transaction adds this fraction of a segment to a filter that is behind.
)

// locate returns an id's word, and its two bits there.
func (f *bloomFilter) locate(h idHash) (word *uint64, bits uint64) {
	digest := uint32(h >> bucketBits)
	return &f.words[int(digest>>12)%len(f.words)], 1<<(digest&63) | 1<<(digest>>6&63)
}

func (f *bloomFilter) add(h idHash) {
	if f.words != nil {
		word, bits := f.locate(h)
		*word |= bits
	}
}

// markAdded records that every event in a range has been added.
func (f *bloomFilter) markAdded(after, through billing.EventSeq) {
	if f.words != nil && f.through >= after {
		f.through = max(f.through, through)
	}
}

// rulesOut reports whether it is certain that no event up to last has an id.
func (f *bloomFilter) rulesOut(h idHash, last billing.EventSeq) bool {
	if f.words == nil || f.through < last {
		return false
	}
	word, bits := f.locate(h)
	return *word&bits != bits
}

// fill adds a few of the events that the filter lacks, as it does after a start, so that nobody waits for them all.
func (f *bloomFilter) fill(tx *db.Tx, m mergeState) error {
	if m.last > filterMaxSegments*m.segmentSize {
		*f = bloomFilter{}
	} else if f.words == nil && m.last > m.segmentSize {
		f.words = make([]uint64, filterWordsPerEvent*m.segmentSize)
	}
	if f.words == nil || f.through >= m.last {
		return nil
	}
	through := min(f.through+max(m.segmentSize/filterFillSteps, filterFillSteps), m.last)
	err := eachEntry(tx, f.through, through, func(e entry) { f.add(e.hash()) })
	if err == nil {
		f.through = through
	}
	return err
}
