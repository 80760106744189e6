package rows

import (
	"bufio"
	"cmp"
	"encoding/xml"
	"errors"
	"io"
	"regexp"
	"strconv"
	"strings"

	"meterbook/billing"
)

// part is one XML file of a workbook, being read.
type part struct {
	decoder *xml.Decoder
	closer  io.Closer
	source  *limitedReader
	size    int64
	depth   int
}

// limitedReader stops a decoder from buffering a token of unlimited size.
type limitedReader struct {
	io.Reader
	sinceToken int
}

func (m *limitedReader) Read(p []byte) (int, error) {
	if m.sinceToken > maxLineBytes {
		return 0, Refusef("the file has a value longer than %d MiB", maxLineBytes>>20)
	}
	n, err := m.Reader.Read(p)
	m.sinceToken += n
	return n, err
}

// open starts reading a part, unless it is too large. It trusts the sizes in the archive's index, because package
// zip fails on a part that exceeds them.
func (w *workbook) open(name string, limit uint64) (*part, error) {
	file := w.parts[name]
	if file == nil {
		return nil, Refusef("the workbook is damaged: it lacks its part %.60q", name)
	}
	switch size := file.UncompressedSize64; {
	case size > limit:
		return nil, Refusef("the workbook's part %.60q unpacks to more than %d MiB; save it as CSV", name, limit>>20)
	case size > smallPartBytes && size/maxExpansion > file.CompressedSize64:
		return nil, Refusef("the workbook's part %.60q unpacks to over %d times its size; save it as CSV",
			name, maxExpansion)
	}
	in, err := file.Open()
	if err != nil {
		return nil, damaged(err)
	}
	source := &limitedReader{Reader: in}
	decoder := xml.NewDecoder(bufio.NewReaderSize(source, bufferBytes))
	return &part{decoder: decoder, closer: in, source: source, size: int64(file.UncompressedSize64)}, nil
}

func (p *part) close() { _ = p.closer.Close() } // Nothing was written.

func (p *part) percent() int { return int(min(100, p.decoder.InputOffset()*100/max(1, p.size))) }

// next returns the next XML token, or nil at the end of the part.
func (p *part) next() (xml.Token, error) {
	p.source.sinceToken = 0
	token, err := p.decoder.RawToken()
	switch token.(type) {
	case xml.StartElement:
		p.depth++
	case xml.EndElement:
		p.depth--
	}
	switch {
	case errors.Is(err, io.EOF) && p.depth == 0:
		return nil, nil
	case err != nil:
		return nil, damaged(err)
	}
	return token, nil
}

func damaged(err error) error {
	if billing.CodeOf(err) != "" {
		return err
	}
	return Refusef("the workbook is damaged or cut off: %.200v", err)
}

// eachElement visits the elements of a small part.
func (w *workbook) eachElement(name string, visit func(xml.StartElement)) error {
	p, err := w.open(name, maxPartBytes)
	if err != nil {
		return err
	}
	defer p.close()
	for {
		token, err := p.next()
		if token == nil {
			return err
		}
		if e, ok := token.(xml.StartElement); ok {
			visit(e)
		}
	}
}

func attribute(e xml.StartElement, name string) string {
	for _, a := range e.Attr {
		if a.Name.Local == name {
			return a.Value
		}
	}
	return ""
}

// content reads the value of the cell or shared text that has just begun. It
// joins runs of rich text, and leaves out formulas and phonetic guides.
func (p *part) content() (text string, isFormula bool, err error) {
	var all []byte
	var wanted, phonetic bool
	for depth := p.depth; p.depth >= depth; {
		token, err := p.next()
		switch t := token.(type) {
		case nil:
			return "", false, damaged(cmp.Or(err, io.ErrUnexpectedEOF))
		case xml.StartElement:
			name := t.Name.Local
			isFormula = isFormula || name == "f"
			phonetic = phonetic || name == "rPh"
			wanted = !phonetic && (name == "v" || name == "t")
		case xml.EndElement:
			wanted = false
			phonetic = phonetic && t.Name.Local != "rPh"
		case xml.CharData:
			if wanted {
				all = append(all, t...)
			}
		}
		if len(all) > maxLineBytes {
			return "", false, Refusef("the workbook has a value longer than %d MiB", maxLineBytes>>20)
		}
	}
	return unescape(string(all)), isFormula, nil
}

// controlEscape is how a workbook writes the characters that XML forbids.
var controlEscape = regexp.MustCompile(`_x[0-9A-Fa-f]{4}_`)

func unescape(text string) string {
	if !strings.Contains(text, "_x") {
		return text
	}
	return controlEscape.ReplaceAllStringFunc(text, func(escape string) string {
		code, _ := strconv.ParseUint(escape[2:6], 16, 16) // The pattern matches four hex digits.
		return string(rune(code))
	})
}
