package usagefile

import (
	"bufio"
	"errors"
	"io"
	"strings"
)

// GridRow is a row of a pasted table.
type GridRow struct {
	Line  int
	Cells []string
}

// ReadGrid splits text that was copied from a spreadsheet or a CSV file into cells, without its empty rows. It uses
// the separator that splits the most rows.
func ReadGrid(text string) (rows []GridRow, err error) {
	most := -1
	// A comma comes after the others, since it can also be inside a number.
	for _, separator := range []byte("\t;|,") {
		all, split, failure := splitGrid(text, separator)
		if split > most {
			rows, most, err = all, split, failure
		}
	}
	return rows, err
}

// splitGrid also counts the rows that the separator splits, and returns the first error.
func splitGrid(text string, separator byte) (rows []GridRow, split int, failure error) {
	s := &scanner{lines: bufio.NewScanner(strings.NewReader(text)), separator: separator}
	s.lines.Buffer(nil, maxLineBytes)
	s.lines.Split(s.splitLine)
	for {
		r, err := s.next()
		switch {
		case errors.Is(err, io.EOF):
			return rows, split, failure
		case err != nil:
			return nil, split, err
		case r.err != nil && failure == nil:
			failure = refusef("%s: %v", r.position, r.err)
		case r.err == nil && r.filled() > 1:
			split++
		}
		if r.filled() == 0 {
			continue
		}
		row := GridRow{Line: int(r.position.line)}
		for _, c := range r.cells {
			row.Cells = append(row.Cells, unescapeFormula(c.text))
		}
		rows = append(rows, row)
	}
}

// ReadNumber returns a cell's number in plain digits, as it reads with a decimal point and with a decimal comma. A
// result is empty if the cell is no number that way, or if a spreadsheet has rounded its digits away.
func ReadNumber(text string) (withPoint, withComma string) {
	if lostDigits(text) {
		return "", ""
	}
	both := readNumber(text).byStyle
	return both[0], both[1]
}
