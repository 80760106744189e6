package usagefile

import (
	"iter"
	"strings"
	"unicode"
)

// record is one non-empty row of a table, from a text file or a workbook.
type record struct {
	position     position
	cells        []cell
	err          error // If set, the cells are unreliable.
	separator    byte  // Zero in a workbook.
	unterminated bool  // The file stops here without a line ending.
	percent      int
}

type records = iter.Seq2[record, error]

type cell struct {
	text string
	kind cellKind
}

type cellKind uint8

const (
	plainText cellKind = iota // Text, in the conventions of whoever wrote the file.
	numeric                   // A workbook's number, in plain decimal.
	invalid                   // A workbook's cell without a usable value; the text says why.
)

// at returns the cell in a column, which is empty if the row stops before it.
func (r record) at(column int) cell {
	if column < 0 || column >= len(r.cells) {
		return cell{}
	}
	return r.cells[column]
}

// filled counts the cells that are not empty.
func (r record) filled() int {
	count := 0
	for _, c := range r.cells {
		if c.text != "" {
			count++
		}
	}
	return count
}

// textCell drops padding. Text of several lines, like SQL, stays as written.
func textCell(text string) cell {
	trimmed := trim(text)
	if strings.Contains(trimmed, "\n") {
		return cell{text: text}
	}
	return cell{text: trimmed}
}

// trim also removes what cannot be seen: byte-order marks, zero-width spaces
// and the end-of-file mark of DOS.
func trim(text string) string {
	return strings.TrimFunc(text, func(r rune) bool {
		return unicode.IsSpace(r) || r == '\uFEFF' || r == '\u200B' || r == '\x1a'
	})
}

// unescapeFormula removes the escapes that keep a spreadsheet from taking text for a formula or a number: '=1+1 and
// ="007".
func unescapeFormula(text string) string {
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
