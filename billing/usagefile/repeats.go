package usagefile

import (
	"crypto/sha256"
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

// sightings remembers each identity's first row in 28 bytes. With maxRows
// rows, two identities share a digest in one file of 10^15.
type sightings map[[12]byte]sighting

type sighting struct {
	content [8]byte
	place   place
}

// add reports whether the entry repeats an earlier one, or contradicts it.
func (s sightings) add(b *book.Book, e entry) (bool, error) {
	// A checked name has no control character, so the two cannot run together.
	digest := sha256.Sum256([]byte(string(e.event.Source) + "\x00" + string(e.event.ID)))
	content := rating.ContentOf(b, e.event)
	identity, this := [12]byte(digest[:]), sighting{content: [8]byte(content[:]), place: e.place}
	first, seen := s[identity]
	switch {
	case !seen:
		s[identity] = this
	case first.content != this.content:
		return false, billing.Invalidf("id", "%q is on both %s and %s with different content; each record needs its own id",
			e.event.ID, first.place, e.place)
	}
	return seen, nil
}
