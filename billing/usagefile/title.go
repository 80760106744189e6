package usagefile

import (
	"slices"
	"strings"

	"meterbook/billing/usagefile/internal/notation"
	"meterbook/billing/usagefile/internal/rows"
)

// Title rows above a header get no more than a note, so these checks make sure that no record is taken for a title.

// fits reports whether a row has enough cells for a record, and a time where one belongs. A record can have as few
// cells as a title like "Exported, 2026-04-01", so that many are not enough unless the header has no more.
func (l *layout) fits(r *rows.Record) bool {
	const titleCells = 2
	return r.Filled() >= max(l.minCells, min(titleCells+1, len(l.titles))) &&
		slices.ContainsFunc(l.times, func(column int) bool { return notation.IsTime(r.At(column).Text) })
}

// isJoined reports whether a lone cell is a record that has another separator, or is quoted whole.
func (l *layout) isJoined(r *rows.Record) bool {
	return r.Filled() == 1 && strings.ContainsFunc(rows.UsualSeparators, func(separator rune) bool {
		return l.fits(new(rows.SplitPlainly(r.At(0).Text, byte(separator))))
	})
}

// isTitle reports whether a row looks like the title of a further export in the same file: a lone cell, or a row
// that starts like one of the first export's titles.
func isTitle(r *rows.Record, titles []rows.Record) bool {
	return r.Filled() == 1 || slices.ContainsFunc(titles, func(title rows.Record) bool {
		return title.Filled() == r.Filled() && title.At(0).Text != "" && title.At(0) == r.At(0)
	})
}
