package usagefile

import (
	"cmp"
	"slices"
	"strings"

	"meterbook/billing"
	"meterbook/billing/book"
)

// layout maps the columns under one header to their meanings.
type layout struct {
	isExport    bool
	isOwnExport bool     // It has the informational columns that only our exports add.
	titles      []string // Each column's header, as written.
	keys        []string // Each column's key, or "" if it is not read.
	columns     map[string]int
	times       []int // The indexes of the columns time and started, in order.
}

// layout returns the layout that a header row defines, or nil if the row is not a header.
func (h *headers) layout(r record) (*layout, error) {
	v, missing := h.match(r)
	if len(missing) > 0 {
		return nil, nil
	}
	l := &layout{isExport: v == &h.vendor, columns: map[string]int{}}
	for i, c := range r.cells {
		title := unescapeFormula(c.text)
		folded := fold(title)
		key := cmp.Or(v.keys[title], v.keys[folded])
		switch bare := v.keys[withoutUnit(folded)]; {
		case strings.HasPrefix(folded, "#"):
			l.isOwnExport = l.isOwnExport || folded != "#"
		case l.isExport:
			key = bare
		case key == "" && bare != "":
			// Ignoring the GB of "bytes (GB)" or the UTC of "time (UTC)" would change the bill.
			return nil, refusef("%s: the column %.60q has a unit, which is not applied; "+
				"call it %s once its values are as the price book expects",
				r.position, title, strings.TrimPrefix(bare, dataPrefix))
		case key == "" && title != "":
			key = dataPrefix + strings.TrimPrefix(title, dataPrefix)
		}
		if first, twice := l.columns[key]; twice {
			return nil, refusef("%s: the columns %d (%.60q) and %d (%.60q) mean the same; remove one",
				r.position, first+1, l.titles[first], i+1, title)
		}
		l.titles = append(l.titles, title)
		l.keys = append(l.keys, key)
		if key != "" {
			l.columns[key] = i
		}
		if key == book.ColumnTime || strings.TrimPrefix(key, dataPrefix) == billing.FieldStarted {
			l.times = append(l.times, i)
		}
	}
	for _, key := range v.required {
		if l.column(key) < 0 && !l.isExport { // Its header was taken for a field with the same spelling.
			return nil, refusef("%s: the header lacks the column %s; write it in lower case, "+
				"since the price book has a field of that name", r.position, key)
		}
	}
	return l, r.err
}

// column returns a key's column, or -1.
func (l *layout) column(key string) int {
	if i, ok := l.columns[key]; ok {
		return i
	}
	return -1
}

// hasTime is a quick check that a row is a record, and not a header or a title.
func (l *layout) hasTime(r record) bool {
	return slices.ContainsFunc(l.times, func(column int) bool {
		text := r.at(column).text
		return text != "" && isDigit(text[0])
	})
}

// restoreOptional inserts the optional column that an export's old rows lack. Such rows are recognised by a time
// that is one column early, since a spreadsheet may have padded them to the full width.
func (l *layout) restoreOptional(r record, optional string) record {
	gap := l.column(optional)
	next := slices.IndexFunc(l.times, func(column int) bool { return column > gap })
	if gap < 0 || next < 0 || r.at(len(l.keys)-1).text != "" || !looksLikeTime(r.at(l.times[next]-1)) {
		return r
	}
	r.cells = slices.Insert(slices.Clone(r.cells), gap, cell{})
	if len(r.cells) > len(l.keys) && r.cells[len(r.cells)-1].text == "" {
		r.cells = r.cells[:len(r.cells)-1]
	}
	return r
}

// checkWidth refuses a row whose values may be in the wrong columns. Empty cells beyond the header are harmless
// only if every row has them.
func (l *layout) checkWidth(r record, allWider bool) error {
	if r.unterminated && len(r.cells) < len(l.keys) {
		return refusef("the file ends after %d of this row's %d cells: it may have been cut off; if not, end the line",
			len(r.cells), len(l.keys))
	}
	for i, c := range r.cells {
		switch {
		case i >= len(l.keys) && (c.text != "" || r.separator != 0 && !allWider):
			return refusef("the row has %d cells but the header has %d; a value with the separator in it needs quotes",
				len(r.cells), len(l.keys))
		// A first column without a header is the row numbers that data tools add.
		case i > 0 && c.text != "" && l.titles[i] == "":
			return refusef("column %d has the value %.60q but no header", i+1, c.text)
		}
	}
	return nil
}
