package rows

import (
	"bufio"
	"errors"
	"io"
	"iter"
	"strings"
	"unicode/utf8"

	"github.com/tidwall/gjson"
)

// maxObjectBytes limits one JSON object. It has room for an event's largest data in base64.
const maxObjectBytes = 512 << 10

// Object is the text of one of a JSON file's values, which may not be valid.
type Object struct {
	Text     string
	Position Position
	Percent  int
	Err      error
}

// Objects yields the values of a JSON file.
func (f *File) Objects() iter.Seq2[Object, error] { return f.text.objects() }

func (t textFile) objects() iter.Seq2[Object, error] {
	return func(yield func(Object, error) bool) {
		in := t.open()
		s := splitter{in: bufio.NewReaderSize(in, bufferBytes), line: 1}
		for {
			text, at, err := s.next()
			if err != nil {
				if !errors.Is(err, io.EOF) {
					yield(Object{}, err)
				}
				return
			}
			if !yield(Object{Text: text, Position: at, Percent: in.percent(s.in.Buffered()), Err: t.check(text)}, nil) {
				return
			}
		}
	}
}

// CheckObject refuses a text that is not one JSON object within the limits.
func CheckObject(json string) error {
	switch {
	case len(json) > maxObjectBytes:
		return Refusef("the event is larger than %d KiB", maxObjectBytes>>10)
	case !utf8.ValidString(json):
		return Refusef("the event is not valid UTF-8")
	case NestsTooDeep(json):
		return Refusef("the event is nested more than %d deep", MaxNesting)
	case !gjson.Valid(json):
		return Refusef("the event is not valid JSON, or has more text after it")
	case !gjson.Parse(json).IsObject():
		return Refusef("the event must be a JSON object")
	}
	return nil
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

func (s *splitter) next() (string, Position, error) {
	for {
		c, err := s.read()
		switch {
		case errors.Is(err, io.EOF) && s.inArray:
			return "", Position{}, Refusef("the file ends at line %d before its array does: it has been cut off", s.line)
		case err != nil:
			return "", Position{}, err
		case c == '[' && !s.inArray, c == ']' && s.inArray:
			s.inArray = !s.inArray
		case !strings.Contains(" \t\r\n,\x1a\x1e"+byteOrderMark, string([]byte{c})):
			at := Position{Line: s.line}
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
func (s *splitter) readValue(c byte, at Position) error {
	var n nesting
	n.take(c)
	s.value = append(s.value[:0], c)
	isObject := c == '{'
	oneLine := false
	for !isObject || n.depth > 0 {
		if len(s.value) > maxLineBytes {
			return Refusef("%s: the event is larger than %d KiB, or a bracket is not closed", at, maxObjectBytes>>10)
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
		oneLine = oneLine || s.line == at.Line && c > ' '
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

// NestsTooDeep reports whether JSON exceeds MaxNesting. It protects gjson, which validates by recursion.
func NestsTooDeep(json string) bool {
	if strings.Count(json, "{")+strings.Count(json, "[") <= MaxNesting {
		return false
	}
	var n nesting
	for i := 0; i < len(json) && n.depth <= MaxNesting; i++ {
		n.take(json[i])
	}
	return n.depth > MaxNesting
}
