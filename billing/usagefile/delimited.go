package usagefile

import (
	"bufio"
	"bytes"
	"errors"
	"io"
	"strings"
)

// delimited yields the rows of a delimited text. It replaces encoding/csv, which has no limit on a row's size and
// does not end a line at a lone CR.
func delimited(text textFile, separator byte, h *headers) records {
	return func(yield func(record, error) bool) {
		in := text.open()
		s := &scanner{text: text, lines: bufio.NewScanner(in), separator: separator}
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
			if len(r.cells) < minCells && r.position.line == s.line {
				if header, ok := h.resplit(s.lines.Text(), r.position); ok {
					r = header
					s.separator = header.separator
				}
			}
			r.percent = in.percent(s.unused)
			if r.filled() > 0 && !yield(r, nil) {
				return
			}
		}
	}
}

type scanner struct {
	text      textFile
	lines     *bufio.Scanner
	separator byte
	line      int32
	rest      string // The unread part of the line, with its line ending.
	unused    int    // Bytes read beyond the line.
	record    record
	rowBytes  int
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
	return refusef("line %d is longer than %d MiB", line, maxLineBytes>>20)
}

func (s *scanner) readLine() error {
	s.line++
	if s.lines.Scan() {
		s.rest = s.lines.Text()
		s.rowBytes += len(s.rest)
		s.setError(s.text.check(s.rest))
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
	if s.record.err == nil {
		s.record.err = err
	}
}

func (s *scanner) next() (record, error) {
	width := len(s.record.cells)
	s.record = record{position: position{line: s.line + 1}, separator: s.separator}
	s.rowBytes = 0
	if err := s.readLine(); err != nil {
		return record{}, err
	}
	s.rest = strings.TrimLeft(s.rest, byteOrderMark)
	cells := make([]cell, 0, width)
	for len(cells) < maxColumns {
		var quoted string
		var err error
		unpadded := strings.TrimLeft(s.rest, " ")
		isQuoted := strings.HasPrefix(unpadded, `"`)
		if isQuoted {
			if quoted, err = s.quoted(unpadded[1:]); err != nil {
				return record{}, err
			}
		}
		text, rest, more := strings.Cut(s.rest, string(rune(s.separator)))
		if isQuoted && trim(text) != "" {
			s.setError(refusef(
				"cell %d has text after its closing quote on line %d; a quote inside a cell is written twice",
				len(cells)+1, s.line))
		}
		if isQuoted {
			text = quoted
		}
		cells = append(cells, textCell(text))
		if !more {
			s.record.cells = cells
			s.record.unterminated = !strings.ContainsAny(s.rest, "\r\n")
			return s.record, nil
		}
		s.rest = rest
	}
	return record{}, refusef("%s has more than %d columns", s.record.position, maxColumns)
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
		switch {
		case errors.Is(err, io.EOF):
			return "", refusef("%s opens a quote that is never closed", s.record.position)
		case err != nil:
			return "", err
		case s.rowBytes > maxLineBytes:
			return "", refusef("%s opens a quote that is not closed within %d MiB", s.record.position, maxLineBytes>>20)
		}
		rest = s.rest
	}
}
