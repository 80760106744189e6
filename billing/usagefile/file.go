// Package usagefile reads usage files: CloudEvents, Meterbook's own table or any export that a mapping describes, in
// whatever dialect a tool wrote them. An ambiguous value is resolved from the rest of the file or refused, never
// guessed, and whatever is not read is reported.
package usagefile

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"iter"
	"slices"

	"meterbook/billing"
	"meterbook/billing/book"
	"meterbook/billing/usagefile/internal/rows"
)

// Options resolve what a file leaves ambiguous. Each has a command-line flag of the same name.
type Options struct {
	Source   billing.Source // The source of a table's events. CloudEvents keep their own.
	Dates    string         // dmy, mdy or ymd.
	Decimal  string         // point or comma.
	Encoding string
	Sheet    string
	// Mapping, which may be nil, comes before the book's own. The fields above come before both.
	Mapping *book.Mapping
}

// Input is one of the files that are read together.
type Input struct {
	Name string // For messages, if there are several.
	File io.ReaderAt
	Size int64
}

// maxInputs is how many files can be read together.
const maxInputs = 1000

// File is one or more usage files whose formats and conventions are known.
type File struct {
	*forms
	parts  []part
	notes  rows.Notes // What opening found.
	survey *survey    // Of the latest pass over the rows.
}

// part is one file's or one sheet's rows.
type part struct {
	name    string // Empty if it is the only one.
	entries func(*survey) iter.Seq2[entry, error]
	size    int64
}

// Row is one usage record of a file.
type Row struct {
	Place     string            // Like "line 12", or "row 12" in a workbook. Among several files, it names its own.
	Event     billing.Event     // Checked and with a time, unless Err is set.
	Account   billing.AccountID // Empty unless the file says whose resource it is.
	Duplicate bool              // An earlier row has the same identity and content.
	Err       error             // Why this row is bad. It does not repeat Place.
	Percent   int               // How much of the file has been read.
	// Format9 is the identity that format 9 read from the row, like 123 for an id that a workbook shows as 00123. It is
	// zero unless that differs from the event's.
	Format9 Identity
}

// Identity is what makes an event count once.
type Identity struct {
	Source billing.Source
	ID     billing.EventID
}

// entry is a row before it is compared with the others.
type entry struct {
	position rows.Position
	event    billing.Event
	account  billing.AccountID
	content  *fingerprint // Set if the row has no id.
	err      error
	percent  int
	format9  Identity
}

// Open detects a file's format and conventions. It reads a table through once, since the last row may be the one
// that shows whether 03/04 is in March.
func Open(file io.ReaderAt, size int64, b *book.Book, o Options) (*File, error) {
	return OpenAll([]Input{{File: file, Size: size}}, b, o)
}

// OpenAll is Open for files that are read as one, so that a row which several have counts once.
func OpenAll(inputs []Input, b *book.Book, o Options) (*File, error) {
	if len(inputs) > maxInputs {
		return nil, refusef("there are more than %d files; read them in several parts", maxInputs)
	}
	all, err := newForms(b, o)
	if err != nil {
		return nil, err
	}
	f := &File{forms: all}
	for _, in := range inputs {
		if len(inputs) == 1 {
			in.Name = ""
		}
		if err := f.add(in); err != nil {
			return nil, within(in.Name, err)
		}
	}
	return f, f.checkNamesWereSeen()
}

func (f *File) add(in Input) error {
	file, err := f.open(in)
	if err != nil {
		return err
	}
	if !f.changesRows() && isCloudEvents(file) {
		f.notes.Include(file.Notes)
		f.parts = append(f.parts, part{name: in.Name, entries: f.cloudEvents(file), size: in.Size})
		return nil
	}
	sheets, err := f.chooseSheets(file)
	if err != nil {
		return err
	}
	file.NoteUnread(sheets)
	f.notes.Include(file.Notes)
	for _, sheet := range sheets {
		name := ""
		if len(sheets) > 1 {
			name = fmt.Sprintf("sheet %.60q", sheet.Name)
			f.notes.Add(SeveralSheets, "", sheet.Name)
		}
		t, err := f.openTable(sheet)
		if err != nil {
			return within(name, err)
		}
		f.parts = append(f.parts, part{name: joinPlaces(in.Name, name), entries: t.entries, size: in.Size / int64(len(sheets))})
	}
	return nil
}

// chooseSheets returns the sheets that hold usage. Several are read together only if their rows have ids, or if that
// was asked for: one may be a summary of another.
func (f *forms) chooseSheets(file *rows.File) ([]rows.Sheet, error) {
	name := f.sheetName(file)
	if len(f.given.Header) > 0 {
		sheet, err := file.WithHeader(name, f.given.Header)
		if a := f.assign(sheet.Header, false); err == nil && len(a.missing) > 0 {
			err = refusef("--columns lacks a column: %s", a.lacks())
		}
		return []rows.Sheet{sheet}, err
	}
	sheets, err := file.Find(name, f.isHeader(file))
	lacksIDs := func(s rows.Sheet) bool { return !f.assign(s.Header, file.IsJSON()).hasIDs() }
	switch {
	case err != nil:
		return nil, err
	case len(sheets) == 0:
		return f.withoutHeader(file, name)
	case len(sheets) > 1 && name != rows.AllSheets && slices.ContainsFunc(sheets, lacksIDs):
		return nil, refusef("the sheets %.60q all hold usage, and may repeat one another; "+
			"name one with --sheet, or read them all with --sheet '*'", rows.SheetNames(sheets))
	}
	return sheets, nil
}

// Rows yields the file's rows, from its start on each call. An error in the file as a whole ends the sequence.
func (f *File) Rows() iter.Seq2[Row, error] {
	return func(yield func(Row, error) bool) {
		f.survey = newSurvey()
		seen := seenEvents{book: f.book, parts: f.parts}
		var done, total int64
		for _, p := range f.parts {
			total += p.size
		}
		count := 0
		for i, p := range f.parts {
			for e, err := range p.entries(f.survey) {
				count++
				if err == nil && count > rows.MaxRows {
					err = rows.ErrTooMany
				}
				if err != nil {
					yield(Row{}, within(p.name, err))
					return
				}
				row := Row{Place: joinPlaces(p.name, e.position.String()), Account: e.account, Err: e.err, Format9: e.format9}
				row.Percent = int((done*100 + p.size*int64(e.percent)) / max(1, total))
				if row.Err == nil {
					row.Duplicate, row.Err = seen.add(&e, i)
					f.survey.addSubject(e.event.Subject)
				}
				row.Event = e.event
				if !yield(row, nil) {
					return
				}
			}
			done += p.size
		}
	}
}

func joinPlaces(outer, inner string) string {
	if outer == "" || inner == "" {
		return cmp.Or(outer, inner)
	}
	return outer + ": " + inner
}

// within puts the name of a file or a sheet, if there is one, before an error.
func within(name string, err error) error {
	switch _, isShown := errors.AsType[*billing.Error](err); {
	case name == "":
		return err
	case isShown:
		return refusef("%s: %v", name, err)
	}
	return fmt.Errorf("%s: %w", name, err)
}

func refusef(format string, args ...any) error { return rows.Refusef(format, args...) }
