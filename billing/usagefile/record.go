package usagefile

import (
	"iter"
	"strings"
	"unicode"
)

// record is one row of a table that is not empty, from text or a workbook.
type record struct {
	place     place
	cells     []cell
	err       error // The cells are not to be trusted.
	separator byte  // Zero in a workbook.
	unended   bool  // The file stops here without a line ending.
	percent   int
}

type records = iter.Seq2[record, error]

type cell struct {
	text string
	kind cellKind
}

type cellKind uint8

const (
	typed  cellKind = iota // Text, in the writer's conventions.
	stored                 // A workbook's number, in plain decimal.
	broken                 // A workbook's cell without a usable value; the text says why.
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

// unguard undoes the ways in which an export keeps a spreadsheet from taking
// text for a formula or a number: '=1+1 and ="007".
func unguard(text string) string {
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
