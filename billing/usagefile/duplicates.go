package usagefile

import (
	"crypto/sha256"
	"encoding/binary"
	"strconv"

	"meterbook/billing"
	"meterbook/billing/book"
	"meterbook/billing/rating"
)

// position is where a row starts in its file. It is small because one is kept for every row.
type position struct {
	line int32
	item int32 // The event's number on its line, from 1; 0 if it is the first; or inSheet.
}

const inSheet = -1

func (p position) String() string {
	number := strconv.Itoa(int(p.line))
	switch p.item {
	case inSheet:
		return "row " + number
	case 0:
		return "line " + number
	}
	return "line " + number + ", event " + strconv.Itoa(int(p.item))
}

// seenEvents is a compact hash table of the first row with each source and id, to detect duplicates. It is nearly
// all the memory that reading takes, and a map would need twice as much.
type seenEvents struct {
	pages []*[eventsPerPage]seenEvent
	count uint32
	slots []uint32 // The entries' numbers, from 1, with open addressing. At most half full.
}

const eventsPerPage = 1024

type seenEvent struct {
	identity [12]byte // With maxRows rows, one file in 10^15 has a collision.
	content  [8]byte
	position position
}

// add reports whether the entry duplicates an earlier one. It returns an error if it has the same identity but
// other content.
func (s *seenEvents) add(b *book.Book, e entry) (bool, error) {
	// A checked name has no control character, so the two cannot run together.
	digest := sha256.Sum256([]byte(string(e.event.Source) + "\x00" + string(e.event.ID)))
	content := rating.ContentOf(b, e.event)
	this := seenEvent{identity: [12]byte(digest[:]), content: [8]byte(content[:]), position: e.position}
	s.makeRoom()
	slot := s.slot(this.identity)
	if *slot == 0 {
		s.count++
		*slot = s.count
		*s.at(s.count) = this
		return false, nil
	}
	if first := s.at(*slot); first.content != this.content {
		return false, billing.Invalidf("id",
			"%q is on both %s and %s with different content; each record needs its own id",
			e.event.ID, first.position, e.position)
	}
	return true, nil
}

func (s *seenEvents) at(number uint32) *seenEvent {
	return &s.pages[(number-1)/eventsPerPage][(number-1)%eventsPerPage]
}

// slot returns the slot that has the identity, or the free slot where it belongs.
func (s *seenEvents) slot(identity [12]byte) *uint32 {
	for i := binary.LittleEndian.Uint32(identity[:]); ; i++ {
		if slot := &s.slots[i%uint32(len(s.slots))]; *slot == 0 || s.at(*slot).identity == identity {
			return slot
		}
	}
}

func (s *seenEvents) makeRoom() {
	if int(s.count) == len(s.pages)*eventsPerPage {
		s.pages = append(s.pages, new([eventsPerPage]seenEvent))
	}
	if int(s.count) < len(s.slots)/2 {
		return
	}
	s.slots = make([]uint32, max(eventsPerPage, 2*len(s.slots)))
	for number := uint32(1); number <= s.count; number++ {
		*s.slot(s.at(number).identity) = number
	}
}
