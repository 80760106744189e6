package usagefile

import (
	"encoding/binary"

	"meterbook/billing"
	"meterbook/billing/book"
	"meterbook/billing/rating"
	"meterbook/billing/usagefile/internal/rows"
)

// seenEvents remembers every row, to detect duplicates. It is nearly all the memory that reading takes.
type seenEvents struct {
	book      *book.Book
	parts     []part
	byID      hashTable[firstRow]
	byContent hashTable[repeats]
}

// firstRow is the first row with some source and id.
type firstRow struct {
	content  [8]byte
	position rows.Position
	part     int32
}

// repeats counts the identical rows without an id: in the latest part that had one, and in the part that had most.
type repeats struct {
	part, count, most int32
}

// add reports whether the entry duplicates an earlier one. It returns an error if it has the same identity but
// other content. It numbers the identical rows of a part that have no id, since each of them counts.
func (s *seenEvents) add(e *entry, part int) (bool, error) {
	if e.content != nil {
		r, _ := s.byContent.get(*e.content)
		if r.part != int32(part) {
			r.part, r.count = int32(part), 0
		}
		r.count++
		if r.count > 1 {
			e.event.ID = e.content.id(r.count)
		}
		isRepeated := r.count <= r.most
		r.most = max(r.most, r.count)
		return isRepeated, nil
	}
	content := rating.ContentOf(s.book, e.event)
	this := firstRow{content: [8]byte(content[:]), position: e.position, part: int32(part)}
	first, exists := s.byID.get(fingerprintOf(string(e.event.Source), string(e.event.ID)))
	switch {
	case !exists:
		*first = this
	case first.content != this.content:
		return false, billing.Invalidf("id", "%q is on both %s and %s with different content; each record needs its own id",
			e.event.ID, s.place(*first), s.place(this))
	}
	return exists, nil
}

func (s *seenEvents) place(r firstRow) string {
	return joinPlaces(s.parts[r.part].name, r.position.String())
}

// hashTable is a compact table by fingerprint, for which a map would need twice the memory.
type hashTable[V any] struct {
	pages []*[entriesPerPage]hashEntry[V]
	count uint32
	slots []uint32 // The entries' numbers, from 1, with open addressing. At most half full.
}

const entriesPerPage = 1024

type hashEntry[V any] struct {
	key   fingerprint
	value V
}

// get returns a key's value, which it adds as zero if it does not exist.
func (t *hashTable[V]) get(key fingerprint) (value *V, exists bool) {
	t.makeRoom()
	slot := t.slot(key)
	exists = *slot != 0
	if !exists {
		t.count++
		*slot = t.count
		t.at(t.count).key = key
	}
	return &t.at(*slot).value, exists
}

func (t *hashTable[V]) at(number uint32) *hashEntry[V] {
	return &t.pages[(number-1)/entriesPerPage][(number-1)%entriesPerPage]
}

// slot returns the slot that has the key, or the free slot where it belongs.
func (t *hashTable[V]) slot(key fingerprint) *uint32 {
	for i := binary.LittleEndian.Uint32(key[:]); ; i++ {
		if slot := &t.slots[i%uint32(len(t.slots))]; *slot == 0 || t.at(*slot).key == key {
			return slot
		}
	}
}

func (t *hashTable[V]) makeRoom() {
	if int(t.count) == len(t.pages)*entriesPerPage {
		t.pages = append(t.pages, new([entriesPerPage]hashEntry[V]))
	}
	if int(t.count) < len(t.slots)/2 {
		return
	}
	t.slots = make([]uint32, max(entriesPerPage, 2*len(t.slots)))
	for number := uint32(1); number <= t.count; number++ {
		*t.slot(t.at(number).key) = number
	}
}
