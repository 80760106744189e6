package usagefile

import (
	"slices"
	"strings"

	"meterbook/billing/book"
	"meterbook/billing/usagefile/internal/notation"
	"meterbook/billing/usagefile/internal/rows"
)

// assignment is what a row's cells would mean as a header, under one form.
type assignment struct {
	*form
	titles  []string
	matches map[string]match // By key.
	missing []string         // The headers that it lacks.
}

// match is the column that has a key.
type match struct {
	alias
	column int
	from   origin
	rank   int
	rival  int // Another column that matches as well, or zero.
}

// assign reads some titles under the form that they come closest to. Each object of JSON can leave out other keys, so
// those of fields are not required of it.
func (f *forms) assign(titles []string, isJSON bool) assignment {
	own := f.own.assign(titles, isJSON)
	// A book with classes describes another table altogether; one without them adjusts Meterbook's own.
	if f.export == nil || len(own.missing) == 0 && (len(f.export.Classes) > 0 || isOwnExport(titles)) {
		return own
	}
	export := f.export.assign(titles, isJSON)
	if len(export.missing) == 0 || len(own.missing) > 0 && len(export.matches) > len(own.matches) {
		return export
	}
	return own
}

// isOwnExport reports whether a table has the informational columns that only Meterbook's exports add.
func isOwnExport(titles []string) bool { return slices.ContainsFunc(titles, isComment) }

// isComment reports whether a title is like #cost, and not like "# of calls".
func isComment(title string) bool { return len(title) > 1 && title[0] == '#' && title[1] != ' ' }

func (f *forms) isHeader(file *rows.File) func([]string) bool {
	isJSON := file.IsJSON()
	return func(titles []string) bool { return len(f.assign(titles, isJSON).missing) == 0 }
}

func (f *form) assign(titles []string, isJSON bool) assignment {
	a := assignment{form: f, titles: titles, matches: map[string]match{}}
	folded := make([]string, len(titles))
	for i, title := range titles {
		folded[i] = notation.Fold(title)
	}
	for from := range origins {
		taken := a.taken()
		for i, title := range titles {
			aliases, rank := f.lookUp(from, title, folded[i])
			isIgnored := func(name string) bool { return isNamed(name, title) }
			if len(aliases) == 0 || taken[i] || from != byFlag && slices.ContainsFunc(f.Ignore, isIgnored) {
				continue
			}
			for _, known := range aliases {
				a.offer(match{alias: known, column: i, from: from, rank: rank})
			}
		}
	}
	a.findMissing(isJSON)
	return a
}

func (a *assignment) offer(m match) {
	switch old, exists := a.matches[m.key]; {
	case !exists || old.from == m.from && m.rank < old.rank:
		a.matches[m.key] = m
	case old.from == m.from && old.rank == m.rank && old.column != m.column:
		old.rival = m.column
		a.matches[m.key] = old
	}
}

// taken says of each column whether it has a key.
func (a assignment) taken() []bool {
	taken := make([]bool, len(a.titles))
	for _, m := range a.matches {
		taken[m.column] = true
	}
	return taken
}

// column returns a key's column, or -1.
func (a assignment) column(key string) int {
	if m, ok := a.matches[key]; ok {
		return m.column
	}
	return -1
}

// named returns the column that a mapping means by a header or a key, or -1.
func (a assignment) named(name string) int {
	if i := slices.IndexFunc(a.titles, func(title string) bool { return isNamed(name, title) }); i >= 0 {
		return i
	}
	return a.column(a.keyOf(name))
}

func (a assignment) hasIDs() bool { return len(a.Key) > 0 || a.column(book.ColumnID) >= 0 }

func (a *assignment) findMissing(isJSON bool) {
	need := func(has bool, header string) {
		if !has && !slices.Contains(a.missing, header) {
			a.missing = append(a.missing, header)
		}
	}
	for _, c := range a.Columns {
		key := a.keyOf(c.Key)
		isCore := key == book.ColumnID || key == book.ColumnTime || key == book.ColumnSubject || key == book.ColumnClass
		// With classes, it depends on a row's class which of the other columns it needs.
		isNeeded := isCore || len(a.Classes) == 0 && !isJSON && !slices.Contains(commonFields, c.Key)
		if m, has := a.matches[key]; isNeeded && (key != book.ColumnID || len(a.Key) == 0) {
			need(has && m.from != byName, a.headersOf(key))
		}
	}
	need(a.column(book.ColumnTime) >= 0 || a.column(book.ColumnDate) >= 0, a.headersOf(book.ColumnTime))
	need(a.column(book.ColumnSubject) >= 0 || a.set[book.ColumnSubject] != "", a.headersOf(book.ColumnSubject))
	need(a.column(book.ColumnType) >= 0 || a.event != nil || len(a.Classes) > 0, a.headersOf(book.ColumnType))
	for _, name := range a.Key {
		need(isJSON || a.named(name) >= 0, name)
	}
}

// lacks lists the missing columns.
func (a assignment) lacks() string { return strings.Join(a.missing, "; ") }
