package rows

import (
	"fmt"
	"slices"
	"strings"
)

// AllSheets stands for every visible sheet that has a header. No sheet can have this name.
const AllSheets = "*"

// Find returns the sheets that have a header among their first rows: the named one, or else all of them, though hidden
// ones only if there is no other. A text has at most one.
func (f *File) Find(name string, isHeader func([]string) bool) (found []Sheet, err error) {
	candidates, err := f.named(name, isHeader)
	if err != nil {
		return nil, err
	}
	for _, s := range candidates {
		first, err := s.firstRows()
		at := slices.IndexFunc(first, func(r Record) bool { return isHeader(r.Names()) })
		switch {
		case at >= 0:
			s.Header = first[at].Names()
			found = append(found, s)
		case err != nil && f.workbook != nil:
			return nil, fmt.Errorf("sheet %.60q: %w", s.Name, err)
		}
		if at >= 0 && s.Name == "" {
			break
		}
	}
	if visible := slices.DeleteFunc(slices.Clone(found), func(s Sheet) bool { return s.hidden }); len(visible) > 0 {
		return visible, nil
	}
	return found, nil
}

// named returns the sheet with a name, or all of them. A file without named sheets ignores the name.
func (f *File) named(name string, isHeader func([]string) bool) ([]Sheet, error) {
	all := f.sheets(isHeader)
	if i := slices.IndexFunc(all, func(s Sheet) bool { return name != "" && strings.EqualFold(s.Name, name) }); i >= 0 {
		return all[i : i+1], nil
	}
	if f.workbook != nil && name != "" && name != AllSheets {
		return nil, Refusef("--sheet %.60q is not in the workbook, which has %.60q", name, SheetNames(all))
	}
	return all, nil
}

// HasSheet reports whether a sheet has a name.
func (f *File) HasSheet(name string) bool {
	return slices.ContainsFunc(f.sheets(nil), func(s Sheet) bool { return strings.EqualFold(s.Name, name) })
}

// SheetNames returns each sheet's name.
func SheetNames(sheets []Sheet) (names []string) {
	for _, s := range sheets {
		names = append(names, s.Name)
	}
	return names
}

// NoteUnread notes the sheets of a workbook that have rows, but are not among those that are read.
func (f *File) NoteUnread(read []Sheet) {
	if f.workbook == nil {
		return
	}
	for _, s := range f.workbook.all() {
		if slices.Contains(SheetNames(read), s.Name) {
			continue
		}
		for range s.Records(nil) { //nolint:errcheck // A sheet that cannot be read is not empty either.
			f.Notes.Add(UnreadSheets, "", s.Name)
			break
		}
	}
}

// firstRows returns the rows among which a header is looked for, up to any error.
func (s Sheet) firstRows() (first []Record, _ error) {
	for r, err := range s.Records(nil) {
		if err != nil || len(first) > MaxTitleRows {
			return first, err
		}
		first = append(first, r)
	}
	return first, nil
}

// WithHeader returns the sheet of a file that has no header, with one put above its first row.
func (f *File) WithHeader(name string, titles []string) (Sheet, error) {
	candidates, err := f.named(name, nil)
	if err != nil {
		return Sheet{}, err
	}
	if f.IsJSON() {
		return Sheet{}, Refusef("--columns is for a table without a header, but JSON names its own values")
	}
	best, most := Sheet{}, 0
	for _, s := range candidates {
		first, _ := s.firstRows() // Reading the sheet meets the error again.
		fitting := len(slices.DeleteFunc(first, func(r Record) bool {
			return len(r.Cells) != len(titles) && (len(r.Cells) != len(titles)+1 || r.At(len(titles)).Text != "")
		}))
		if fitting > most {
			best, most = s, fitting
		}
	}
	if most == 0 {
		o, err := f.Outline(name, nil)
		if err == nil {
			err = Refusef("--columns names %d columns, but the rows have %d", len(titles), len(o.Columns))
		}
		return Sheet{}, err
	}
	header := Record{Position: Position{item: inFlag}}
	for _, title := range titles {
		header.Cells = append(header.Cells, textCell(title))
	}
	below := best.Records
	best.Header = header.Names()
	best.Records = func(notes *Notes) Records {
		return func(yield func(Record, error) bool) {
			if yield(header, nil) {
				below(notes)(yield)
			}
		}
	}
	return best, nil
}
