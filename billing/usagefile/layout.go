package usagefile

import (
	"cmp"
	"maps"
	"slices"
	"strings"
	"time"

	"meterbook/billing/book"
	"meterbook/billing/usagefile/internal/notation"
	"meterbook/billing/usagefile/internal/rows"
)

// layout is how the rows under one header, or the JSON objects with one list of keys, are read.
type layout struct {
	assignment
	at       envelopeColumns
	times    []int // The columns that hold times, in order.
	minCells int   // The fewest that a record has.
	keys     []int // The columns that identify a row, if the mapping names any.
	skips    []skipRule
	content  []contentColumn // What identifies a row that has no id.

	isCloudEvent bool
	// keepsOthers is set for Meterbook's own table, whose other columns are stored with each record.
	keepsOthers bool
	zones       map[int]columnZone
	plans       map[planKey]*plan
}

// envelopeColumns has a column, or -1, for each part of the envelope.
type envelopeColumns struct {
	id, time, date, subject, account, kind, class, source int
}

type skipRule struct {
	column        int
	value, reason string
}

// columnZone is the zone of the times in a column that name none.
type columnZone struct {
	*time.Location
	unclear string // A word like PST, if that is all that the header says.
}

func (f *forms) newLayout(a assignment, at rows.Position) (*layout, error) {
	l := &layout{assignment: a, plans: map[planKey]*plan{}, isCloudEvent: slices.Contains(a.titles, "specversion")}
	for _, key := range slices.Sorted(maps.Keys(a.matches)) {
		if m := a.matches[key]; m.rival > 0 {
			return nil, l.errSame(at, m.column, m.rival)
		}
	}
	for _, name := range namedColumns(f.given) {
		isMatched := func(m match) bool { return m.from == byFlag && m.header == name }
		isRule := slices.Contains(a.Key, name) || slices.ContainsFunc(a.Skip, func(s book.Skip) bool { return s.Column == name })
		if isRule && a.named(name) >= 0 || slices.ContainsFunc(slices.Collect(maps.Values(a.matches)), isMatched) {
			f.seen[name] = true
		}
	}
	l.findColumns()
	l.findZones(f.book.Zone)
	return l, l.checkOthers(at)
}

func (l *layout) errSame(at rows.Position, first, second int) error {
	return refusef("%s: the columns %d (%.60q) and %d (%.60q) mean the same; remove one, or name each column with --columns",
		at, first+1, l.titles[first], second+1, l.titles[second])
}

func (l *layout) findColumns() {
	l.at = envelopeColumns{
		id: l.column(book.ColumnID), time: l.column(book.ColumnTime), date: l.column(book.ColumnDate),
		subject: l.column(book.ColumnSubject), account: l.column(book.ColumnAccount), kind: l.column(book.ColumnType),
		class: l.column(book.ColumnClass), source: l.column(book.ColumnSource),
	}
	l.keepsOthers = true
	for _, key := range []string{book.ColumnID, book.ColumnTime, book.ColumnSubject, book.ColumnType} {
		l.keepsOthers = l.keepsOthers && l.column(key) >= 0 && notation.Fold(l.titles[l.column(key)]) == key
	}
	l.keepsOthers = l.keepsOthers && len(l.Classes) == 0
	for _, column := range []int{l.at.id, max(l.at.time, l.at.date), l.at.subject, max(l.at.kind, l.at.class)} {
		if column >= 0 {
			l.minCells++
		}
	}
	l.times = slices.DeleteFunc([]int{l.at.time, l.at.date, l.column(keyStarted)}, func(i int) bool { return i < 0 })
	slices.Sort(l.times)
	if l.Source != "" && !l.isCloudEvent {
		l.at.source = -1
	}
	for _, name := range l.Key {
		l.keys = append(l.keys, l.named(name))
		l.at.id = -1
	}
	for _, s := range l.Skip {
		l.skips = append(l.skips, skipRule{column: l.named(s.Column), value: s.Value, reason: s.String()})
	}
	if !l.hasIDs() {
		l.content = contentColumns(l.titles)
	}
}

// findZones takes each time column's zone from its own header, another time column's, the mapping, the header that
// the book expects, or else the book.
func (l *layout) findZones(ofBook *time.Location) {
	of := func(title string) (z columnZone) {
		z.Location, z.unclear = notation.TitleZone(title)
		if z.unclear != "" && l.zone != nil {
			return columnZone{Location: l.zone}
		}
		return z
	}
	var shared, expected columnZone
	for _, key := range []string{book.ColumnTime, book.ColumnDate} {
		if m, has := l.matches[key]; has {
			shared = cmp.Or(shared, of(l.titles[m.column]))
			expected = cmp.Or(expected, of(m.header))
		}
	}
	l.zones = map[int]columnZone{}
	for _, i := range l.times {
		l.zones[i] = cmp.Or(of(l.titles[i]), shared, columnZone{Location: l.zone}, expected, columnZone{Location: ofBook})
	}
}

// otherName returns the name that a column which is no field is stored under, or "" if it is not stored.
func (l *layout) otherName(column int) string {
	title := l.titles[column]
	name, isData := strings.CutPrefix(title, book.FieldPrefix)
	for key, m := range l.matches {
		if field, isField := strings.CutPrefix(key, book.FieldPrefix); m.column == column && isField {
			name = field
		} else if m.column == column && key != book.ColumnDate && key != book.ColumnAccount {
			return ""
		}
	}
	if !l.keepsOthers || strings.HasPrefix(title, "#") || l.isCloudEvent && !isData {
		return ""
	}
	return name
}

// checkOthers refuses two columns that would be stored under one name.
func (l *layout) checkOthers(at rows.Position) error {
	first := map[string]int{}
	for i, title := range l.titles {
		name := l.otherName(i)
		if before, twice := first[name]; twice && name != "" && l.titles[before] == title && !l.ignores(title) {
			return l.errSame(at, before, i)
		}
		first[name] = i
	}
	return nil
}

// isRecord is a quick check that a row is a record, and not a header or a title.
func (l *layout) isRecord(r *rows.Record) bool {
	const digitsOfADate = 6
	return r.Filled() >= l.minCells && slices.ContainsFunc(l.times, func(column int) bool {
		text, digits := r.At(column).Text, 0
		for i := range len(text) {
			if notation.IsDigit(text[i]) {
				digits++
			}
		}
		return digits >= digitsOfADate || digits > 0 && notation.IsDigit(text[0])
	})
}

// restoreOptional inserts the optional column that an export's old rows lack. Such rows are recognised by a time
// that is one column early, since a spreadsheet may have padded them to the full width.
func (l *layout) restoreOptional(r *rows.Record) {
	if l.Optional == "" || r.Keys != nil {
		return
	}
	gap := l.column(l.keyOf(l.Optional))
	next := slices.IndexFunc(l.times, func(column int) bool { return column > gap })
	if gap < 0 || next < 0 || r.At(len(l.titles)-1).Text != "" || !notation.LooksLikeTime(r.At(l.times[next]-1).Text) {
		return
	}
	r.Cells = slices.Insert(slices.Clone(r.Cells), gap, rows.Cell{})
	if len(r.Cells) > len(l.titles) && r.Cells[len(r.Cells)-1].Text == "" {
		r.Cells = r.Cells[:len(r.Cells)-1]
	}
}

// skipReason returns the rule that leaves a row out, or "".
func (l *layout) skipReason(r *rows.Record) string {
	for _, s := range l.skips {
		text := strings.ToLower(r.At(s.column).Text)
		start, isPattern := strings.CutSuffix(strings.ToLower(s.value), "*")
		// A table without the column says nothing of it, but JSON leaves out a key that has no value.
		if (s.column >= 0 || r.Keys != nil) && (text == start || isPattern && text != "" && strings.HasPrefix(text, start)) {
			return s.reason
		}
	}
	return ""
}
