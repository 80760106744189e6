// Package rows splits a file into rows of cells, whether it is delimited text, JSON or a workbook, in whatever
// encoding, and packed with gzip or not. It knows nothing of what the columns mean.
package rows

import (
	"bytes"
	"fmt"
	"io"
	"strings"
)

// Options say what a file's bytes leave open.
type Options struct {
	Encoding string // The code page, unless the file has a byte-order mark.
	Fallback string // The code page, only if the file is not UTF-8.
	Chinese  bool   // Text that could be GBK or another code page of two bytes is GBK.
}

// File is a file whose format and encoding are known.
type File struct {
	Notes    Notes
	text     textFile
	workbook *workbook // Nil unless it is one.
}

// Sheet is one table of a file: a workbook's sheet, an array within JSON, or all of a text.
type Sheet struct {
	Name   string
	Header []string // The names of its columns, once they have been found.
	// Records reads the rows from the start, titles and headers included. It adds to the notes, which may be nil.
	Records func(*Notes) Records
	IsJSON  bool // Each row names its own columns.
	hidden  bool
}

// unreadable has the formats that are known by their first bytes, and what to do about each.
var unreadable = map[string]string{
	"\xd0\xcf\x11\xe0": "an old .xls workbook or has a password; save it as .xlsx or CSV without one",
	gzipMagic:          "compressed with gzip twice; unpack it first",
	"\x28\xb5\x2f\xfd": "compressed with zstd; unpack it first",
	"\xfd7zXZ\x00":     "compressed with xz; unpack it first",
	"BZh91AY":          "compressed with bzip2; unpack it first",
	"PAR1\x15":         "Parquet; export it as CSV or JSON",
	"%PDF-":            "a PDF; export the table as CSV or xlsx",
}

// Open detects a file's format and encoding.
func Open(file io.ReaderAt, size int64, o Options) (*File, error) {
	if size > maxFileBytes {
		return nil, Refusef("the file is larger than %d GiB; split it", maxFileBytes>>30)
	}
	f := &File{text: textFile{file: file, size: size}}
	head, err := f.text.head()
	if err == nil && strings.HasPrefix(head, gzipMagic) {
		f.text.isPacked = true
		head, err = f.text.head()
	}
	if err != nil {
		return nil, err
	}
	for magic, advice := range unreadable {
		if strings.HasPrefix(head, magic) {
			return nil, Refusef("the file is %s", advice)
		}
	}
	if !strings.HasPrefix(head, "PK\x03\x04") {
		return f, f.text.detect([]byte(head), o, &f.Notes)
	}
	if f.text.isPacked {
		unpacked, err := io.ReadAll(io.LimitReader(f.text.open(), maxPackedWorkbook+1))
		if err != nil {
			return nil, err
		}
		if len(unpacked) > maxPackedWorkbook {
			return nil, Refusef("the workbook is larger than %d MiB and compressed with gzip; unpack it first", maxPackedWorkbook>>20)
		}
		file, size = bytes.NewReader(unpacked), int64(len(unpacked))
	}
	f.workbook, err = openWorkbook(file, size)
	return f, err
}

// head returns the first bytes, decoded if the encoding is known yet.
func (t textFile) head() (string, error) {
	head, err := io.ReadAll(io.LimitReader(t.open(), headBytes))
	if err != nil {
		return "", fmt.Errorf("reading the start of the file: %w", err)
	}
	return string(head), nil
}

// IsJSON reports whether the file is JSON objects.
func (f *File) IsJSON() bool { return f.workbook == nil && f.text.isJSON() }

// sheets returns the tables that a file may hold. Those of a text are the ways of splitting it, of which one is right.
func (f *File) sheets(isHeader func([]string) bool) []Sheet {
	switch {
	case f.workbook != nil:
		return f.workbook.all()
	case f.IsJSON():
		return f.text.jsonSheets()
	}
	return f.text.splittings(isHeader)
}
