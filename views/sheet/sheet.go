// Package sheet streams a table as CSV or xlsx, so that users' text stays text.
package sheet

import (
	"encoding/csv"
	"io"
	"strings"

	"meterbook/billing/exact"
)

// Format is a kind of file, named by its extension.
type Format string

// The formats.
const (
	CSV  Format = "csv"
	XLSX Format = "xlsx"
	TSV  Format = "tsv" // What spreadsheets take from the clipboard.
)

// MediaType returns the format's Content-Type.
func (f Format) MediaType() string {
	if f == XLSX {
		return "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
	}
	return "text/csv; charset=utf-8"
}

// Cell is a text or a number. The zero Cell is empty.
type Cell struct {
	text     string
	isNumber bool
}

// Text returns a text cell, which a spreadsheet never treats as a formula.
func Text[T ~string](text T) Cell { return Cell{text: string(text)} }

// Number returns a number cell with all its digits, or twelve places of a repeating fraction.
func Number(n exact.Number) Cell { return Cell{text: n.Decimal(), isNumber: true} }

// Writer writes one row at a time.
type Writer interface {
	Row([]Cell) error
	// Close finishes the file. It does not close the underlying writer.
	Close() error
}

// New starts a table with its header.
func New(w io.Writer, f Format, header []string) (Writer, error) {
	cells := make([]Cell, len(header))
	for i, title := range header {
		cells[i] = Text(title)
	}
	if f == XLSX {
		return newWorkbook(w, cells, maxRows)
	}
	table := &csvWriter{csv: csv.NewWriter(w)}
	if f == TSV {
		table.csv.Comma = '\t'
	}
	return table, table.Row(cells)
}

type csvWriter struct {
	csv   *csv.Writer
	texts []string
}

func (d *csvWriter) Row(cells []Cell) error {
	d.texts = d.texts[:0]
	for _, c := range cells {
		if !c.isNumber && needsEscape(c.text) {
			c.text = "'" + c.text
		}
		d.texts = append(d.texts, c.text)
	}
	return d.csv.Write(d.texts)
}

func (d *csvWriter) Close() error {
	d.csv.Flush()
	return d.csv.Error()
}

// needsEscape reports whether a text could be read as a formula. It looks past leading apostrophes, because the reader
// of usage files removes one from such a text.
func needsEscape(text string) bool {
	return strings.IndexAny(strings.TrimLeft(text, "'"), "=+-@\t\r") == 0
}
