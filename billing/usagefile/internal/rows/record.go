package rows

import (
	"iter"
	"regexp"
	"strconv"
	"strings"

	"meterbook/billing/usagefile/internal/notation"
)

// Record is one non-empty row of a table: a line of text, a workbook's row or a JSON object.
type Record struct {
	Position     Position
	Cells        []Cell
	Keys         []string // In JSON, each cell's path. Other rows are named by the header above them.
	Err          error    // If set, the cells are unreliable.
	Separator    byte     // Zero unless the file is delimited text.
	Unterminated bool     // The file stops here without a line ending.
	Percent      int
}

// Records is a sheet's rows. An error in the file as a whole ends them.
type Records = iter.Seq2[Record, error]

// Cell is one value of a row.
type Cell struct {
	Text   string
	Kind   Kind
	Format *Format // How a workbook shows its number, if that adds anything.
}

// Kind says how a cell's text is to be read.
type Kind uint8

// The kinds of cell.
const (
	PlainText Kind = iota // Text, in the conventions of whoever wrote the file.
	Numeric               // A number of a workbook or of JSON, which has a decimal point.
	Invalid               // A workbook's cell without a usable value; the text says why.
)

// Position is where a row starts in its sheet. It is small because one is kept for every row.
type Position struct {
	Line int32
	item int32 // The event's number on its line, from 1; 0 if it is the first; or one of the constants.
}

const inSheet, inArray, inFlag = -1, -2, -3

func (p Position) String() string {
	number := strconv.Itoa(int(p.Line))
	switch p.item {
	case inSheet:
		return "row " + number
	case inArray:
		return "item " + number
	case inFlag:
		return "--columns"
	case 0:
		return "line " + number
	}
	return "line " + number + ", event " + strconv.Itoa(int(p.item))
}

// At returns the cell in a column, which is empty if the row stops before it.
func (r *Record) At(column int) Cell {
	if column < 0 || column >= len(r.Cells) {
		return Cell{}
	}
	return r.Cells[column]
}

// Filled counts the cells that are not empty.
func (r *Record) Filled() int {
	count := 0
	for _, c := range r.Cells {
		if c.Text != "" {
			count++
		}
	}
	return count
}

// Names returns the names that the row gives its columns: its keys or, if it is taken for a header, its cells.
func (r *Record) Names() []string {
	if r.Keys != nil {
		return r.Keys
	}
	names := make([]string, len(r.Cells))
	for i, c := range r.Cells {
		names[i] = UnescapeFormula(c.Text)
	}
	return names
}

// footer is the count that psql, mysql, sqlcmd and SQL*Plus print below a result.
var footer = regexp.MustCompile(`^\(?(\d{1,9}) (?:rows?(?: affected| in set.*| selected\.)?|行(?:记录|受影响)|Zeilen?|lignes?|filas?)\)?$`)

// CheckFooter reports whether the row is a database client's count of the rows above it. If the count is not the
// number that were read, it sets the row's error instead.
func (r *Record) CheckFooter(read int) bool {
	if r.Keys != nil || r.Filled() != 1 {
		return false
	}
	match := footer.FindStringSubmatch(r.At(0).Text)
	if match != nil && match[1] != strconv.Itoa(read) {
		r.Err = Refusef("the footer counts %s rows, but %d are above it: some may be lost", match[1], read)
	}
	return match != nil && r.Err == nil
}

// CheckWidth refuses a row whose values may be in the wrong columns. Empty cells beyond the header are harmless
// only if every row has them.
func (r *Record) CheckWidth(titles []string, allWider bool) error {
	if r.Keys != nil {
		return nil
	}
	if r.Unterminated && len(r.Cells) < len(titles) {
		return Refusef("the file ends after %d of this row's %d cells: it may have been cut off; if not, end the line",
			len(r.Cells), len(titles))
	}
	for i, c := range r.Cells {
		switch {
		case i >= len(titles) && (c.Text != "" || r.Separator != 0 && !allWider):
			return Refusef("the row has %d cells but the header has %d; a value with the separator in it needs quotes",
				len(r.Cells), len(titles))
		// A first column without a header is the row numbers that data tools add.
		case i > 0 && c.Text != "" && titles[i] == "":
			return Refusef("column %d has the value %.60q but no header", i+1, c.Text)
		}
	}
	return nil
}

// textCell drops padding. Text of several lines, like SQL, stays as written.
func textCell(text string) Cell {
	trimmed := notation.Trim(text)
	if strings.Contains(trimmed, "\n") {
		return Cell{Text: text}
	}
	return Cell{Text: trimmed}
}

// UnescapeFormula removes the escapes that keep a spreadsheet from taking text for a formula or a number: '=1+1 and
// ="007".
func UnescapeFormula(text string) string {
	const risky = "=+-@\t\r"
	if rest, ok := strings.CutPrefix(text, "'"); ok {
		if bare := strings.TrimLeft(rest, "'"); bare != "" && strings.Contains(risky, bare[:1]) {
			return rest
		}
	}
	if rest, ok := strings.CutPrefix(text, `="`); ok && rest != "" && strings.IndexByte(rest, '"') == len(rest)-1 {
		return rest[:len(rest)-1]
	}
	return text
}
