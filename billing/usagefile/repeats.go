package usagefile

import (
	"crypto/sha256"
	"encoding/binary"
	"strconv"

	"meterbook/billing"
	"meterbook/billing/book"
	"meterbook/billing/rating"
)

// place is where a row starts. It is small because one is kept for every row.
type place struct {
	line int32
	item int32 // Which event of its line, from 1, if that needs saying; or inSheet.
}

const inSheet = -1

func (p place) String() string {
	number := strconv.Itoa(int(p.line))
	switch p.item {
	case inSheet:
		return "row " + number
	case 0:
		return "line " + number
	}
	return "line " + number + ", event " + strconv.Itoa(int(p.item))
}

// sightings remembers each identity's first row. It is nearly all the memory
// that reading takes, and a map would need twice as much.
type sightings struct {
	pages []*[sightingsPerPage]sighting
	count uint32
	slots []uint32 // A hash table of sightings' numbers, from 1. At most half full.
}

const sightingsPerPage = 1024

type sighting struct {
	identity [12]byte // With maxRows rows, two share one in one file of 10^15.
	content  [8]byte
	place    place
}

// add reports whether the entry repeats an earlier one, or contradicts it.
func (s *sightings) add(b *book.Book, e entry) (bool, error) {
	// A checked name has no control character, so the two cannot run together.
	digest := sha256.Sum256([]byte(string(e.event.Source) + "\x00" + string(e.event.ID)))
	content := rating.ContentOf(b, e.event)
	this := sighting{identity: [12]byte(digest[:]), content: [8]byte(content[:]), place: e.place}
	s.makeRoom()
	slot := s.slot(this.identity)
	if *slot == 0 {
		s.count++
		*slot, *s.at(s.count) = s.count, this
		return false, nil
	}
	if first := s.at(*slot); first.content != this.content {
		return false, billing.Invalidf("id", "%q is on both %s and %s with different content; each record needs its own id",
			e.event.ID, first.place, e.place)
	}
	return true, nil
}

func (s *sightings) at(number uint32) *sighting {
	return &s.pages[(number-1)/sightingsPerPage][(number-1)%sightingsPerPage]
}

// slot returns the one that has the identity, or the free one where it belongs.
func (s *sightings) slot(identity [12]byte) *uint32 {
	for i := binary.LittleEndian.Uint32(identity[:]); ; i++ {
		if slot := &s.slots[i%uint32(len(s.slots))]; *slot == 0 || s.at(*slot).identity == identity {
			return slot
		}
	}
}

func (s *sightings) makeRoom() {
	if int(s.count) == len(s.pages)*sightingsPerPage {
		s.pages = append(s.pages, new([sightingsPerPage]sighting))
	}
	if int(s.count) < len(s.slots)/2 {
		return
	}
	s.slots = make([]uint32, max(sightingsPerPage, 2*len(s.slots)))
	for number := uint32(1); number <= s.count; number++ {
		*s.slot(s.at(number).identity) = number
	}
}
