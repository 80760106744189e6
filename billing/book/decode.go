package book

import (
	"bytes"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/simplifiedchinese"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

// decode returns the file as UTF-8 with Unix line ends.
func (r *reader) decode(file []byte) string {
	var text string
	if len(file) <= MaxBytes {
		// These decoders replace what they cannot read, so they do not fail.
		decoded, _, _ := transform.Bytes(unicode.BOMOverride(encodingOf(file)), file)
		text = strings.NewReplacer("\r\n", "\n", "\r", "\n").Replace(strings.TrimLeft(string(decoded), "\uFEFF"))
	}
	// The text is what gets stored and loaded again, and it can be the longer.
	if max(len(file), len(text)) > MaxBytes {
		r.fail(fileStart, "the book is larger than %d KiB", MaxBytes>>10)
		return ""
	}
	for i, line := range strings.Split(text, "\n") {
		if at := strings.IndexAny(line, "\x00\uFFFD"); at >= 0 {
			r.fail(&node{line: i + 1, column: utf8.RuneCountInString(line[:at]) + 1}, "this line is not UTF-8; save the book as UTF-8")
			return ""
		}
	}
	return text
}

// encodingOf is for a file without a byte-order mark. Windows-1252 is not
// among its answers: nothing tells it from the other one-byte code pages.
func encodingOf(file []byte) transform.Transformer {
	switch {
	case len(file) >= 2 && file[0] != 0 && file[1] == 0:
		return unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM).NewDecoder()
	case len(file) >= 2 && file[0] == 0 && file[1] != 0:
		return unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM).NewDecoder()
	case !utf8.Valid(file) && isGBK(file):
		return simplifiedchinese.GBK.NewDecoder()
	}
	return transform.Nop
}

// isGBK needs two signs: the book says that it has Chinese, and every byte
// outside ASCII is half of one of GBK's common characters, which Big5, Shift
// JIS, Latin text and damaged UTF-8 do not keep up.
func isGBK(file []byte) bool {
	common := func(b byte) bool { return b >= 0xA1 && b <= 0xFE }
	for i := 0; i < len(file); i++ {
		if file[i] < utf8.RuneSelf {
			continue
		}
		if i++; i == len(file) || !common(file[i-1]) || !common(file[i]) {
			return false
		}
	}
	return bytes.Contains(file, []byte("zh:"))
}
