package book

import (
	"bytes"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/simplifiedchinese"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

// decode returns the file as UTF-8 with Unix line ends.
func (r *reader) decode(file []byte) string {
	var text string
	if len(file) <= MaxBytes {
		// These decoders replace what they cannot read, so they do not fail.
		decoded, _, _ := transform.Bytes(unicode.BOMOverride(guessEncoding(file)), file)
		text = strings.NewReplacer("\r\n", "\n", "\r", "\n").Replace(strings.TrimLeft(string(decoded), "\uFEFF"))
	}
	// The decoded text is what gets stored and loaded again, and it can be longer than the file.
	if max(len(file), len(text)) > MaxBytes {
		r.fail(fileStart, "the book is larger than %d KiB", MaxBytes>>10)
		return ""
	}
	for i, line := range strings.Split(text, "\n") {
		if at := strings.IndexAny(line, "\x00\uFFFD"); at >= 0 {
			r.fail(&node{line: i + 1, column: utf8.RuneCountInString(line[:at]) + 1},
				"this line is not UTF-8; save the book as UTF-8")
			return ""
		}
	}
	return text
}

// guessEncoding returns the decoder for a file without a byte-order mark.
func guessEncoding(file []byte) transform.Transformer {
	switch {
	case len(file) >= 2 && file[0] != 0 && file[1] == 0:
		return unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM).NewDecoder()
	case len(file) >= 2 && file[0] == 0 && file[1] != 0:
		return unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM).NewDecoder()
	case utf8.Valid(file):
	case isWestern(file):
		return charmap.Windows1252.NewDecoder()
	case isGBK(file):
		return simplifiedchinese.GBK.NewDecoder()
	}
	return transform.Nop
}

// isWestern reports whether a file looks like Windows-1252: its non-ASCII bytes stand alone, or in pairs inside a
// word. Other scripts come in longer runs, and Big5 and Shift JIS follow a byte that is not a Western letter with
// one that looks like ASCII.
func isWestern(file []byte) bool {
	const firstLetter, quotes = 0xC0, "\x91\x92\x93\x94"
	for i := 0; i < len(file); i++ {
		start := i
		for i < len(file) && file[i] >= utf8.RuneSelf {
			i++
		}
		switch run := file[start:i]; len(run) {
		case 0:
		case 1:
			isSign := run[0] < firstLetter && strings.IndexByte(quotes, run[0]) < 0
			if isSign && i < len(file) && file[i] >= '@' && file[i] != '}' {
				return false
			}
		case 2:
			if utf8.Valid(run) || start == 0 || file[start-1] < 'A' {
				return false
			}
		default:
			return false
		}
	}
	return !bytes.Contains(file, []byte("zh:"))
}

// isGBK reports whether a file looks like GBK. The book must mention Chinese, CNY or Shanghai, and every non-ASCII
// byte must be half of one of GBK's common characters. Big5, Shift JIS, Latin text and damaged UTF-8 fail the
// second test.
func isGBK(file []byte) bool {
	common := func(b byte) bool { return b >= 0xA1 && b <= 0xFE }
	for i := 0; i < len(file); i++ {
		if file[i] < utf8.RuneSelf {
			continue
		}
		i++
		if i == len(file) || !common(file[i-1]) || !common(file[i]) {
			return false
		}
	}
	return bytes.Contains(file, []byte("zh:")) || bytes.Contains(file, []byte("CNY")) ||
		bytes.Contains(file, []byte("Asia/Shanghai"))
}
