package usagefile

import (
	"slices"
	"strings"
)

// Title rows above a header are skipped silently, so these checks make sure that no record is taken for a title.

// minCells is the fewest cells that a record has: an id, a time, a subject and a type.
const minCells = 4

// recordsAboveHeader returns the rows above the first header that look like records, each marked with an error.
func recordsAboveHeader(l *layout, above []record) []record {
	var found []record
	for _, r := range above {
		if l.fits(r) || l.isJoined(r) {
			r.err = refusef("this record is above the header; move the header to the top")
			found = append(found, r)
		}
	}
	return found
}

// fits reports whether a row has enough cells for a record, and a time where one belongs.
func (l *layout) fits(r record) bool {
	return r.filled() >= minCells && slices.ContainsFunc(l.times, func(column int) bool {
		_, err := readTimestamp(r.at(column).text)
		return err == nil
	})
}

// isJoined reports whether a lone cell is a record that has another separator, or is quoted whole.
func (l *layout) isJoined(r record) bool {
	return r.filled() == 1 && strings.ContainsFunc(usualSeparators, func(separator rune) bool {
		var split record
		for text := range strings.SplitSeq(r.at(0).text, string(separator)) {
			split.cells = append(split.cells, textCell(strings.Trim(text, `"`)))
		}
		return l.fits(split)
	})
}

// isTitle reports whether a row looks like the title of a further export in the same file: a lone cell, or a row
// that starts like one of the first export's titles.
func isTitle(r record, titles []record) bool {
	return r.filled() == 1 || slices.ContainsFunc(titles, func(title record) bool {
		return title.filled() == r.filled() && title.at(0).text != "" && title.at(0) == r.at(0)
	})
}
