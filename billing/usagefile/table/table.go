// Package table reads a spreadsheet of anything as usage files are read: delimited text, xlsx or JSON, in any encoding,
// packed with gzip or not, with numbers and dates in the conventions of whoever saved it.
package table

import (
	"cmp"
	"io"
	"iter"
	"slices"
	"strings"
	"time"

	"meterbook/billing/usagefile/internal/notation"
	"meterbook/billing/usagefile/internal/rows"
)

// Kind is what a column holds.
type Kind int

// The kinds of column.
const (
	Text Kind = iota
	Number
	Boolean
	Time
	Amount   // A number that may have a currency or per cent sign, and may be negative in brackets.
	WallTime // A time that is not given a zone if it names none. Instant does that.
)

// Column is a column that a table may have. Its header may be in any case, width and spacing.
type Column struct {
	Name     string
	Aliases  []string
	Kind     Kind
	Required bool // Of the header. A cell may still be empty.
}

// Options resolve what a file leaves ambiguous. Messages name each as a flag, like --dates.
type Options struct {
	Dates    string // dmy, mdy or ymd.
	Decimal  string // point or comma.
	Encoding string
	Sheet    string
	Zone     *time.Location // Of the times that name none; nil for UTC.
	MaxRows  int            // Below the header; zero for the limit of any table.
}

// Note is something that reading passed over, or had to assume. The function FileNote of package words explains it.
type Note = rows.Note

// Table is a file whose header and conventions are known.
type Table struct {
	Header []string // As it is written.
	Notes  []Note   // What is not read: columns, sheets, titles and the like.

	columns []Column
	byTitle map[string]*Column // By each folded name and alias. Every row is looked up, since it may be a header.
	found   []string           // The names of those that it has.
	maxRows int
	zone    *time.Location
	sheet   rows.Sheet
	parser  *rows.Parser
}

// Row is one row below the header.
type Row struct {
	Place string // Like "line 12", or "row 12" in a workbook.
	// Values has the cells that are not empty, by their columns' names. A number is in plain digits, a boolean is true
	// or false, and a time is in RFC 3339.
	Values map[string]string
	Err    error // Why this row is bad. It does not repeat Place.
	// Faults has the error of each bad cell, by its column's name. It is empty if the row is bad as a whole.
	Faults map[string]error
	Units  map[string]string // The sign that each amount has, if any.
}

// Open finds the sheet and the header that have the required columns, of which there must be some. It reads the rows
// through once, since the last may be the one that shows whether 03/04 is in March.
func Open(file io.ReaderAt, size int64, columns []Column, o Options) (t *Table, err error) {
	t = &Table{columns: columns, maxRows: cmp.Or(o.MaxRows, rows.MaxRows), zone: cmp.Or(o.Zone, time.UTC)}
	t.byTitle = map[string]*Column{}
	for i, c := range columns {
		for _, title := range append([]string{c.Name}, c.Aliases...) {
			t.byTitle[notation.Fold(title)] = &columns[i]
		}
	}
	if t.parser, err = rows.NewParser(o.Dates, o.Decimal); err != nil {
		return nil, err
	}
	f, err := rows.Open(file, size, rows.Options{Encoding: o.Encoding})
	if err != nil {
		return nil, err
	}
	if t.sheet, err = t.chooseSheet(f, o.Sheet); err != nil {
		return nil, err
	}
	f.NoteUnread([]rows.Sheet{t.sheet})
	for _, err := range t.read(&f.Notes) {
		if err != nil {
			return nil, err
		}
	}
	t.Header = t.sheet.Header
	t.Notes = f.Notes.List
	return t, t.parser.Resolve()
}

func (t *Table) chooseSheet(f *rows.File, name string) (rows.Sheet, error) {
	found, err := f.Find(name, t.isHeader)
	switch {
	case err != nil:
		return rows.Sheet{}, err
	case len(found) == 1:
		return found[0], nil
	case len(found) > 1:
		return rows.Sheet{}, rows.Refusef("the sheets %.60q all have the header; name one with --sheet", rows.SheetNames(found))
	}
	o, err := f.Outline(name, nil)
	lacks := strings.Join(t.missing(o.Names()), ", ")
	if err == nil && o.Headerless {
		err = rows.Refusef("there is no header in the first %d rows: it needs the columns %s", rows.MaxTitleRows, lacks)
	}
	return rows.Sheet{}, cmp.Or(err, rows.Refusef("the header on %s lacks a column: %s", o.Header, lacks))
}

// columnFor returns the column that a title means, or nil.
func (t *Table) columnFor(title string) *Column { return t.byTitle[notation.Fold(title)] }

func (t *Table) missing(titles []string) (names []string) {
	for i, c := range t.columns {
		if c.Required && !slices.ContainsFunc(titles, func(title string) bool { return t.columnFor(title) == &t.columns[i] }) {
			names = append(names, c.Name)
		}
	}
	return names
}

func (t *Table) isHeader(titles []string) bool { return len(t.missing(titles)) == 0 }

// Has reports whether the table has a column.
func (t *Table) Has(name string) bool { return slices.Contains(t.found, name) }

// Unread returns the titles that mean no column.
func (t *Table) Unread() []string {
	if i := slices.IndexFunc(t.Notes, func(n Note) bool { return n.Kind == rows.UnreadColumns }); i >= 0 {
		return t.Notes[i].Names
	}
	return nil
}

// Instant returns the value of a WallTime cell, taking a zone for it if it names none.
func Instant(value string, zone *time.Location) time.Time {
	if t, err := time.Parse(time.RFC3339Nano, value); err == nil {
		return t
	}
	wall, _ := time.Parse(time.RFC3339Nano, value+"Z") // The only other form that such a cell has.
	day := wall.Truncate(24 * time.Hour)
	return notation.Timestamp{Day: day, Clock: wall.Sub(day)}.In(zone)
}

// Rows yields the table's rows, from its start on each call. An error in the file as a whole ends the sequence.
func (t *Table) Rows() iter.Seq2[Row, error] { return t.read(nil) }
