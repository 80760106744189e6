package book

import (
	"slices"
	"time"

	"meterbook/billing"
)

// publication places a book among its product's versions. It is zero for a book that is not published.
type publication struct {
	version     billing.Version
	effectiveAt time.Time
	previous    *Book
	replaced    *Book // Set on a corrected edition.
}

// Published returns the book as a version of its product. It then knows the earlier versions, since a billing month
// keeps the one that it began with. Previous is nil for the first.
func (b *Book) Published(version billing.Version, effectiveAt time.Time, previous *Book) *Book {
	published := *b
	published.publication = publication{version: version, effectiveAt: effectiveAt, previous: previous}
	published.usesMonths = b.usesMonths || previous != nil && previous.usesMonths
	return &published
}

// PublishedOver is Published for a product that has corrected editions. Replaced is the version that this one corrects,
// or nil. If that used billing months then so does this, since its totals must be written again.
func (b *Book) PublishedOver(version billing.Version, effectiveAt time.Time, previous, replaced *Book) *Book {
	own := *b
	own.usesMonths = b.hasMonthlyKeys() || replaced != nil && replaced.usesMonths
	published := own.Published(version, effectiveAt, previous)
	published.replaced = replaced
	return published
}

// Alone returns the book without its earlier versions, so that it prices all of a month that began under another.
func (b *Book) Alone() *Book { return b.Published(b.version, b.effectiveAt, nil) }

// PublishedAs returns the book's version, or zero if it is not published.
func (b *Book) PublishedAs() billing.Version { return b.version }

// Since returns the versions that have been in effect from a time until this one, oldest first. It ends with b.
func (b *Book) Since(t time.Time) []*Book {
	versions := []*Book{b}
	for earlier := b.previous; earlier != nil && versions[0].effectiveAt.After(t); earlier = earlier.previous {
		if earlier.effectiveAt.Before(versions[0].effectiveAt) { // Otherwise it was replaced before it began.
			versions = slices.Insert(versions, 0, earlier)
		}
	}
	return versions
}

// Earlier returns an earlier version by its number, even one that has been corrected since, or b itself if it knows
// none of that number.
func (b *Book) Earlier(version billing.Version) *Book {
	for earlier := b.previous; earlier != nil; earlier = earlier.previous {
		for edition := earlier; edition != nil; edition = edition.replaced {
			if edition.version == version {
				return edition
			}
		}
	}
	return b
}
