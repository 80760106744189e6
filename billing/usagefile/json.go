package usagefile

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"iter"
	"strings"
	"time"

	"meterbook/billing"
)

func jsonEntries(text textFile, zone *time.Location) iter.Seq2[entry, error] {
	parseTime := func(s string) (time.Time, error) { return readYearFirst(s, zone) }
	return func(yield func(entry, error) bool) {
		in := text.open()
		s := splitter{in: bufio.NewReaderSize(in, bufferBytes), line: 1}
		for {
			value, at, err := s.next()
			if err != nil {
				if !errors.Is(err, io.EOF) {
					yield(entry{}, err)
				}
				return
			}
			e := entry{position: at, percent: in.percent(s.in.Buffered())}
			e.err = text.check(value)
			if e.err == nil {
				e.event, e.err = parseCloudEvent(value, parseTime)
			}
			if e.err == nil && e.event.Time.IsZero() {
				e.err = billing.Invalidf("time", "is missing: an event in a file needs one")
			}
			if !yield(e, nil) {
				return
			}
		}
	}
}

// readYearFirst reads a time that starts with its year, and so is unambiguous without the rest of the file.
func readYearFirst(text string, zone *time.Location) (time.Time, error) {
	s, err := readTimestamp(text)
	switch {
	case err != nil:
		return time.Time{}, err
	case !allDigits(text[:min(4, len(text))]):
		return time.Time{}, fmt.Errorf("%.60q does not start with its year; write it like 2026-04-01T09:30:00Z", text)
	case s.day.IsZero():
		s.day, err = time.Parse(time.DateOnly, s.dates.byStyle[0])
	}
	return s.in(zone), err
}

// splitter cuts a stream into its objects, whether they are lines, items of
// an array or pretty-printed. Unlike a decoder it can go on after a bad one.
type splitter struct {
	in      *bufio.Reader
	line    int32
	items   int32 // How many values have started on this line.
	last    byte
	inArray bool
	value   []byte
}

func (s *splitter) read() (byte, error) {
	c, err := s.in.ReadByte()
	if c == '\r' || c == '\n' && s.last != '\r' {
		s.line++
		s.items = 0
	}
	s.last = c
	return c, err
}

func (s *splitter) next() (string, position, error) {
	for {
		c, err := s.read()
		switch {
		case errors.Is(err, io.EOF) && s.inArray:
			return "", position{}, refusef("the file ends at line %d before its array does: it has been cut off", s.line)
		case err != nil:
			return "", position{}, err
		case c == '[' && !s.inArray, c == ']' && s.inArray:
			s.inArray = !s.inArray
		case !strings.Contains(" \t\r\n,\x1a\x1e"+byteOrderMark, string([]byte{c})):
			at := position{line: s.line}
			s.items++
			if s.items > 1 {
				at.item = s.items
			}
			err := s.readValue(c, at)
			return string(s.value), at, err
		}
	}
}

// readValue reads to the end of the value that starts with c.
func (s *splitter) readValue(c byte, at position) error {
	var n nesting
	n.take(c)
	s.value = append(s.value[:0], c)
	isObject := c == '{'
	oneLine := false
	for !isObject || n.depth > 0 {
		if len(s.value) > maxLineBytes {
			return refusef("%s: the event is larger than %d KiB, or a bracket is not closed", at, maxEventBytes>>10)
		}
		ahead, err := s.in.Peek(1)
		switch {
		case errors.Is(err, io.EOF):
			return nil
		case err != nil:
			return err
		case !isObject && s.inArray && n.depth <= 0 && !n.inString && (ahead[0] == ',' || ahead[0] == ']'):
			return nil
		// A line that was cut short must not swallow the next.
		case (c == '\n' || c == '\r') && (!isObject || n.inString || oneLine && ahead[0] == '{'):
			return nil
		}
		c, _ = s.read() // It has been peeked.
		oneLine = oneLine || s.line == at.line && c > ' '
		n.take(c)
		s.value = append(s.value, c)
	}
	return nil
}

// nesting tracks the bracket depth of JSON that may be invalid.
type nesting struct {
	depth             int
	inString, escaped bool
}

func (n *nesting) take(c byte) {
	switch {
	case n.escaped:
		n.escaped = false
	case c == '"':
		n.inString = !n.inString
	case n.inString:
		n.escaped = c == '\\'
	case c == '{' || c == '[':
		n.depth++
	case c == '}' || c == ']':
		n.depth--
	}
}

// nestsTooDeep reports whether JSON exceeds maxNesting. It protects gjson, which validates by recursion.
func nestsTooDeep(json string) bool {
	if strings.Count(json, "{")+strings.Count(json, "[") <= maxNesting {
		return false
	}
	var n nesting
	for i := 0; i < len(json) && n.depth <= maxNesting; i++ {
		n.take(json[i])
	}
	return n.depth > maxNesting
}
