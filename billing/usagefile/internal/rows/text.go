package rows

import (
	"bytes"
	"io"
	"regexp"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/simplifiedchinese"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
	"golang.org/x/text/transform"

	"meterbook/billing/usagefile/internal/notation"
)

const (
	byteOrderMark = "\uFEFF"
	bufferBytes   = 32 << 10
)

// textFile is a file that can be read as UTF-8.
type textFile struct {
	file     io.ReaderAt
	size     int64
	isPacked bool              // With gzip. It is unpacked again for each pass.
	encoding encoding.Encoding // Nil for UTF-8.
	start    string            // The start of the text, without leading blanks.
}

// detect finds the encoding, given the first bytes.
func (t *textFile) detect(head []byte, o Options, notes *Notes) (err error) {
	e, marked := markedEncoding(head)
	switch {
	case marked:
	case o.Encoding != "":
		e, err = namedEncoding(o.Encoding)
	case bytes.IndexByte(head, 0) >= 0:
		e, err = detectUTF16(head)
	default:
		e, err = detectEncoding(*t, o, notes)
	}
	if err != nil {
		return err
	}
	t.encoding = e
	start, err := t.head()
	t.start = notation.Trim(start)
	if err == nil && t.start == "" && len(start) < headBytes {
		err = Refusef("the file is empty")
	}
	return err
}

// markedEncoding reads a byte-order mark. The mark itself is left in the text:
// files pasted together have more of them, so the readers must skip it anyway.
func markedEncoding(head []byte) (encoding.Encoding, bool) {
	switch text := string(head); {
	case strings.HasPrefix(text, "\xff\xfe\x00\x00"):
		return utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM), true
	case strings.HasPrefix(text, "\x00\x00\xfe\xff"):
		return utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM), true
	case strings.HasPrefix(text, "\xff\xfe"):
		return unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM), true
	case strings.HasPrefix(text, "\xfe\xff"):
		return unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM), true
	default:
		return nil, strings.HasPrefix(text, byteOrderMark)
	}
}

func namedEncoding(label string) (encoding.Encoding, error) {
	e, err := htmlindex.Get(label)
	switch {
	case err != nil || e == encoding.Replacement:
		return nil, Refusef("--encoding %.40q is not known; try utf-8, utf-16le, gbk, big5, shift_jis or windows-1252",
			label)
	case e == unicode.UTF8:
		return nil, nil
	case e == simplifiedchinese.GBK:
		return simplifiedchinese.GB18030, nil
	}
	return e, nil
}

// detectUTF16 recognises UTF-16 without a byte-order mark, by the zero byte in each ASCII character.
func detectUTF16(head []byte) (encoding.Encoding, error) {
	var zeros [2]int
	for i, c := range head {
		if c == 0 {
			zeros[i%2]++
		}
	}
	switch often := len(head) / 8; {
	case zeros[1] > max(often, 8*zeros[0]):
		return unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM), nil
	case zeros[0] > max(often, 8*zeros[1]):
		return unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM), nil
	}
	return nil, Refusef("the file contains NUL bytes, so it is not CSV, JSON or xlsx; if it is text, name its --encoding")
}

// eventLine finds JSON Lines whose first line is a comment or is damaged.
var eventLine = regexp.MustCompile(`[\r\n]\{.*"specversion"\s*:|^(?:#|//|\x60{3})[^\r\n]*[\r\n]+\{"`)

func (t textFile) isJSON() bool {
	// A table's title may start with a square bracket too.
	inner := strings.TrimLeft(t.start, "[\x1e \t\r\n")
	return inner == "" && t.start != "" || strings.HasPrefix(inner, "{") || strings.HasPrefix(inner, "]") ||
		eventLine.MatchString(t.start)
}

// check refuses text that was damaged in decoding.
func (t textFile) check(text string) error {
	if !utf8.ValidString(text) || t.encoding != nil && strings.Contains(text, "\uFFFD") {
		return Refusef("some bytes are not valid in the file's encoding; save it as UTF-8, or name the right --encoding")
	}
	return nil
}

// textReader decodes a textFile from its start.
type textReader struct {
	io.Reader
	raw *io.SectionReader
}

func (t textFile) open() textReader {
	raw := io.NewSectionReader(t.file, 0, t.size)
	r := textReader{Reader: raw, raw: raw}
	if t.isPacked {
		r.Reader = &unpacker{packed: raw}
	}
	if t.encoding != nil {
		r.Reader = t.encoding.NewDecoder().Reader(r.Reader)
	}
	return r
}

// withoutMark skips a text's byte-order mark.
func withoutMark(text io.Reader) io.Reader {
	return transform.NewReader(text, unicode.BOMOverride(transform.Nop))
}

// percent returns how much of the file has been read, without the bytes that the caller has buffered but not used.
func (r textReader) percent(unused int) int {
	offset, _ := r.raw.Seek(0, io.SeekCurrent) // Seeking by zero cannot fail.
	return int(max(0, offset-int64(unused)) * 100 / max(1, r.raw.Size()))
}
