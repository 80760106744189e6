// Package usagefile reads usage files: CloudEvents, Meterbook's own table or a vendor's export, in whatever dialect
// a tool wrote them. An ambiguous value is resolved from the rest of the file or refused, never guessed.
package usagefile

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"iter"

	"meterbook/billing"
	"meterbook/billing/book"
)

// Options resolve what a file leaves ambiguous. Each has a command-line flag of the same name.
type Options struct {
	Source   billing.Source // The source of a table's events. CloudEvents keep their own.
	Dates    string         // dmy, mdy or ymd.
	Decimal  string         // point or comma.
	Encoding string
	Sheet    string
}

// File is a usage file whose format and conventions are known.
type File struct {
	book    *book.Book
	entries iter.Seq2[entry, error]
}

// Row is one usage record of a file.
type Row struct {
	Place     string        // Like "line 12", or "row 12" in a workbook.
	Event     billing.Event // Checked and with a time, unless Err is set.
	Duplicate bool          // An earlier row has the same identity and content.
	Err       error         // Why this row is bad. It does not repeat Place.
	Percent   int           // How much of the file has been read.
}

// entry is a row before it is compared with the others.
type entry struct {
	position position
	event    billing.Event
	err      error
	percent  int
}

// Open detects a file's format and conventions. It reads a table through once, since the last row may be the one
// that shows whether 03/04 is in March.
func Open(file io.ReaderAt, size int64, b *book.Book, o Options) (*File, error) {
	t, err := newTable(b, o)
	if err != nil {
		return nil, err
	}
	if size > maxFileBytes {
		return nil, refusef("the file is larger than %d GiB; split it", maxFileBytes>>30)
	}
	head := make([]byte, max(0, min(size, headBytes)))
	n, err := file.ReadAt(head, 0)
	if err != nil && !errors.Is(err, io.EOF) {
		return nil, fmt.Errorf("reading the start of the file: %w", err)
	}
	f := &File{book: b, entries: t.entries}
	head = head[:n]
	switch {
	case bytes.HasPrefix(head, []byte("PK\x03\x04")):
		t.records, err = openWorkbook(file, size, o.Sheet, t.headers)
	case bytes.HasPrefix(head, []byte("\xd0\xcf\x11\xe0")):
		err = refusef("the file is an old .xls workbook or has a password; save it as .xlsx or CSV without one")
	case bytes.HasPrefix(head, []byte("\x1f\x8b")):
		err = refusef("the file is compressed with gzip; unpack it first")
	default:
		var text textFile
		if text, err = openText(file, size, head, o.Encoding); err != nil {
			return nil, err
		}
		if text.isJSON() {
			f.entries = jsonEntries(text, b.Zone)
			return f, nil
		}
		t.records, err = openDelimited(text, t.headers)
	}
	if err == nil {
		err = t.detectConventions()
	}
	if err != nil {
		return nil, err
	}
	return f, nil
}

// Rows yields the file's rows, from its start on each call. An error in the file as a whole ends the sequence.
func (f *File) Rows() iter.Seq2[Row, error] {
	return func(yield func(Row, error) bool) {
		seen := seenEvents{}
		count := 0
		for e, err := range f.entries {
			count++
			if err == nil && count > maxRows {
				err = errTooManyRows
			}
			if err != nil {
				yield(Row{}, err)
				return
			}
			row := Row{Place: e.position.String(), Event: e.event, Err: e.err, Percent: e.percent}
			if row.Err == nil {
				row.Duplicate, row.Err = seen.add(f.book, e)
			}
			if !yield(row, nil) {
				return
			}
		}
	}
}

// refusef returns a validation error about the file that belongs to no single field.
func refusef(format string, args ...any) error { return billing.Invalidf("", format, args...) }
