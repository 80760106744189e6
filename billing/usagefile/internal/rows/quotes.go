package rows

import (
	"errors"
	"io"
	"strings"

	"meterbook/billing/usagefile/internal/notation"
)

// Databases write tabs and bars without quoting anything, so a quote there can be part of the text: "red shoes, or
// monitor 27". Taking it for the start of a quoted cell would swallow the rows up to the next one.

// width counts a line's cells as if it had no quotes.
func (s *scanner) width(line string) int { return strings.Count(line, string(rune(s.separator))) + 1 }

// isWholeRow reports whether a line has as many cells as the rows above it, if its quotes are only text.
func (s *scanner) isWholeRow(line string) bool {
	n := s.width(line)
	return n > 1 && (n == s.previous || n == s.widest)
}

// withStrayQuotes returns the line's cells if it is a whole row, but only when some quotes are taken as text.
func (s *scanner) withStrayQuotes() (cells []Cell) {
	if s.separator != '\t' && s.separator != '|' || !strings.Contains(s.rest, `"`) || !s.isWholeRow(s.rest) {
		return nil
	}
	hasStray := false
	for text := range strings.SplitSeq(s.rest, string(rune(s.separator))) {
		inner, opens := strings.CutPrefix(notation.Trim(text), `"`)
		inner, closes := strings.CutSuffix(inner, `"`)
		if opens && closes && !strings.Contains(strings.ReplaceAll(inner, `""`, ""), `"`) {
			text = strings.ReplaceAll(inner, `""`, `"`)
		} else if opens {
			hasStray = true
		}
		cells = append(cells, textCell(text))
	}
	if !hasStray {
		return nil
	}
	if strings.Count(s.rest, `"`)%2 == 1 {
		if next, more := s.peek(); more && !s.isWholeRow(next) {
			return nil // The cell does go on in the next line.
		}
	}
	return cells
}

// isSwallowed reports whether a line within a quoted cell is rather a row like the one that opened the quote.
func (s *scanner) isSwallowed(line string) bool {
	if !s.isWholeRow(s.first) || s.width(line) != s.width(s.first) {
		return false
	}
	above, below := SplitPlainly(s.first, s.separator), SplitPlainly(line, s.separator)
	for i, c := range above.Cells {
		if s.separator == '\t' || notation.IsTime(c.Text) && notation.IsTime(below.At(i).Text) {
			return true
		}
	}
	return false
}

// quoted reads a cell from after its opening quote, over as many lines as it takes.
func (s *scanner) quoted(rest string) (string, error) {
	var text strings.Builder
	for {
		part, after, closed := strings.Cut(rest, `"`)
		text.WriteString(part)
		switch {
		case strings.HasPrefix(after, `"`):
			text.WriteByte('"')
			rest = after[1:]
			continue
		case closed:
			s.rest = after
			return text.String(), nil
		}
		err := s.readLine()
		switch at := s.record.Position; {
		case errors.Is(err, io.EOF):
			return "", Refusef("%s opens a quote that is never closed", at)
		case err != nil:
			return "", err
		case s.rowBytes > maxLineBytes:
			return "", Refusef("%s opens a quote that is not closed within %d MiB", at, maxLineBytes>>20)
		case s.isSwallowed(s.rest):
			return "", Refusef("%s opens a quote that would take in the row on line %d; "+
				"a cell with a quote in it needs quotes around it, and that quote written twice", at, s.line)
		}
		rest = s.rest
	}
}
