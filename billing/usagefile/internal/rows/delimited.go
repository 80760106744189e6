package rows

import (
	"bufio"
	"bytes"
	"errors"
	"io"
	"strings"

	"meterbook/billing/usagefile/internal/notation"
)

// fewCells is so few that a row may be a header with another separator.
const fewCells = 3

// delimited yields the rows of a delimited text. It replaces encoding/csv, which has no limit on a row's size and
// does not end a line at a lone CR.
func delimited(text textFile, separator byte, isHeader func([]string) bool, notes *Notes) Records {
	return func(yield func(Record, error) bool) {
		in := text.open()
		s := &scanner{text: text, lines: bufio.NewScanner(in), separator: separator, isLog: separator == ' ', notes: notes}
		s.lines.Buffer(make([]byte, bufferBytes), maxLineBytes)
		s.lines.Split(s.splitLine)
		for {
			r, err := s.next()
			if err != nil {
				if !errors.Is(err, io.EOF) {
					yield(r, err)
				}
				return
			}
			if r.Filled() == 0 {
				continue
			}
			if isHeader != nil && len(r.Cells) <= fewCells && r.Position.Line == s.line {
				if header, ok := resplit(s.first, len(r.Cells), isHeader); ok {
					r.Cells, r.Err, r.Separator = header.Cells, nil, header.Separator
					s.separator = header.Separator
					s.isLog = false
				}
			}
			s.previous = len(r.Cells)
			s.widest = max(s.widest, len(r.Cells))
			r.Percent = in.percent(s.unused)
			if !yield(r, nil) {
				return
			}
		}
	}
}

type scanner struct {
	text      textFile
	lines     *bufio.Scanner
	separator byte
	isLog     bool // A server wrote it, so a hyphen is no value.
	notes     *Notes

	line            int32
	peeked, hasNext bool
	unused          int // Bytes read beyond the line.

	record   Record
	first    string // The record's first line.
	rest     string // The unread part of the line, with its line ending.
	rowBytes int

	previous, widest int // How many cells the rows above have.
}

func (s *scanner) splitLine(data []byte, atEOF bool) (int, []byte, error) {
	end := bytes.IndexAny(data, "\r\n") + 1
	switch {
	case len(data) == 0, !atEOF && (end == 0 || end == len(data) && data[end-1] == '\r'):
		return 0, nil, nil
	case end == 0:
		end = len(data)
	case data[end-1] == '\r' && end < len(data) && data[end] == '\n':
		end++
	}
	s.unused = len(data) - end
	return end, data[:end], nil
}

func errLongLine(line int) error {
	return Refusef("line %d is longer than %d MiB", line, maxLineBytes>>20)
}

// peek returns the next line, and leaves it to be read.
func (s *scanner) peek() (string, bool) {
	if !s.peeked {
		s.peeked = true
		s.hasNext = s.lines.Scan()
	}
	return s.lines.Text(), s.hasNext
}

func (s *scanner) readLine() error {
	line, more := s.peek()
	s.peeked = false
	s.line++
	if more {
		s.rest = line
		s.rowBytes += len(line)
		s.setError(s.text.check(line))
		return nil
	}
	err := s.lines.Err()
	switch {
	case errors.Is(err, bufio.ErrTooLong):
		return errLongLine(int(s.line))
	case err == nil:
		return io.EOF
	}
	return err
}

func (s *scanner) setError(err error) {
	if s.record.Err == nil {
		s.record.Err = err
	}
}

func (s *scanner) next() (Record, error) {
	s.record = Record{Position: Position{Line: s.line + 1}}
	s.rowBytes = 0
	if err := s.readLine(); err != nil {
		return Record{}, err
	}
	s.rest = strings.TrimLeft(s.rest, byteOrderMark)
	s.first = s.rest
	cells, err := s.cells()
	if err != nil {
		return Record{}, err
	}
	if len(cells) > MaxColumns {
		return Record{}, Refusef("%s has more than %d columns", s.record.Position, MaxColumns)
	}
	for i := 0; s.isLog && i < len(cells); i++ {
		if cells[i].Text == "-" {
			cells[i] = Cell{}
		}
	}
	s.record.Cells = cells
	s.record.Separator = s.separator
	s.record.Unterminated = !strings.ContainsAny(s.rest, "\r\n")
	return s.record, nil
}

// cells splits the record that starts on the line just read.
func (s *scanner) cells() ([]Cell, error) {
	// IIS and CloudFront name their columns this way, whatever separates the values.
	if names, ok := strings.CutPrefix(s.rest, "#Fields:"); ok {
		s.isLog = true
		s.separator = ' '
		if next, _ := s.peek(); strings.Contains(next, "\t") {
			s.separator = '\t'
		}
		return splitLog(names), nil
	}
	switch {
	case isRule(s.rest):
		return nil, nil
	case s.separator == ' ' && strings.HasPrefix(s.rest, "#"):
		return []Cell{textCell(s.rest)}, nil
	case s.separator == ' ':
		return splitLog(s.rest), nil
	}
	if cells := s.withStrayQuotes(); cells != nil {
		s.notes.Example(StrayQuotes, "", s.record.Position.String())
		return cells, nil
	}
	return s.quotedCells()
}

func (s *scanner) quotedCells() ([]Cell, error) {
	cells := make([]Cell, 0, s.previous)
	for len(cells) <= MaxColumns {
		var quoted string
		var err error
		unpadded := strings.TrimLeft(s.rest, " ")
		isQuoted := strings.HasPrefix(unpadded, `"`)
		if isQuoted {
			if quoted, err = s.quoted(unpadded[1:]); err != nil {
				return nil, err
			}
		}
		text, rest, more := strings.Cut(s.rest, string(rune(s.separator)))
		if isQuoted && notation.Trim(text) != "" {
			s.setError(Refusef(
				"cell %d has text after its closing quote on line %d; a quote inside a cell is written twice",
				len(cells)+1, s.line))
		}
		if isQuoted {
			text = quoted
		}
		cells = append(cells, textCell(text))
		if !more {
			break
		}
		s.rest = rest
	}
	return cells, nil
}
