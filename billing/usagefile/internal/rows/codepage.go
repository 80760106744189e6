package rows

import (
	"bufio"
	"errors"
	"io"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/simplifiedchinese"

	"meterbook/billing/usagefile/internal/notation"
)

// encodingClues are statistics on the runs of non-ASCII bytes in a file without a byte-order mark. The runs are
// short in Western text, and sequences of pairs in Chinese.
type encodingClues struct {
	line, badLine int // badLine is the first line that is not UTF-8.

	inUTF8, wordsInUTF8 int // Runs that are valid UTF-8; those with several wide characters.
	single, long        int // Runs of one byte; of four or more.
	westernPairs        int // Runs of two or three inside an ASCII word, like the öß of größe.
	runs                int
	notWestern          bool

	common, rare int // Characters in and outside GB 2312.
	notChinese   bool
	// Other code pages also pass for GBK, but keep to a part of it. These count the characters beyond the Hangul of
	// EUC-KR and the common ones of Big5, those that are no two Cyrillic or Greek letters, and the kana of EUC-JP.
	beyondHangul, beyondLetters, kana int
}

// detectEncoding tells UTF-8 (nil), GB18030 and Windows-1252 apart. It reads
// the whole file, because the only name with an accent may be in the last row.
func detectEncoding(t textFile, o Options, notes *Notes) (encoding.Encoding, error) {
	c, err := gatherClues(bufio.NewReaderSize(t.open(), bufferBytes))
	chinese := !c.notChinese && c.long > 0 && c.common >= 3*c.rare
	western := !c.notWestern && c.long == 0 && (c.notChinese || c.single > 0 && c.single+c.westernPairs == c.runs)
	switch {
	case err != nil || c.badLine == 0:
		return nil, err
	case o.Fallback != "" && c.wordsInUTF8 == 0:
		return namedEncoding(o.Fallback)
	case c.wordsInUTF8 > 0 || c.inUTF8 > 0 && !chinese:
		return nil, Refusef("line %d is not UTF-8 although other text in the file is; "+
			"save it all in one encoding, or name one with --encoding", c.badLine)
	case chinese && (o.Chinese || c.isOnlyChinese()):
		notes.Add(Encoding, "gbk")
		return simplifiedchinese.GB18030, nil
	case western:
		notes.Add(Encoding, "windows-1252")
		return charmap.Windows1252, nil
	}
	return nil, Refusef("line %d is not UTF-8, and its encoding cannot be detected; "+
		"name it, like --encoding gbk, euc-kr, big5, shift_jis or windows-1252", c.badLine)
}

// isOnlyChinese reports whether text that is valid GBK is unlike that of any other code page.
func (c *encodingClues) isOnlyChinese() bool {
	const share = 10 // In Chinese, about half of all characters pass each test.
	return c.beyondHangul*share > c.common && c.beyondLetters*share > c.common && c.kana*share < c.common
}

func gatherClues(in *bufio.Reader) (encodingClues, error) {
	c := encodingClues{line: 1}
	var run []byte
	var before byte
	for {
		b, err := in.ReadByte()
		switch {
		case err != nil && !errors.Is(err, io.EOF):
			return c, err
		case len(run) > maxLineBytes:
			return c, errLongLine(c.line)
		case b >= utf8.RuneSelf:
			run = append(run, b)
			continue
		case len(run) > 0:
			c.add(run, before, b)
			run = run[:0]
		}
		if err != nil {
			return c, nil
		}
		if b == '\r' || b == '\n' && before != '\r' {
			c.line++
		}
		before = b
	}
}

// add records one run of non-ASCII bytes, given the ASCII byte on each side of it.
func (c *encodingClues) add(run []byte, before, after byte) {
	c.runs++
	if utf8.Valid(run) {
		c.inUTF8++
		if len(run) >= 6 && len(run) == 3*utf8.RuneCount(run) {
			c.wordsInUTF8++
		}
	} else if c.badLine == 0 {
		c.badLine = c.line
	}
	switch {
	case len(run) == 1:
		c.single++
	case len(run) >= 4:
		c.long++
	case isLetter(before) || isLetter(after):
		c.westernPairs++
	}
	for i, b := range run {
		c.notWestern = c.notWestern || charmap.Windows1252.DecodeByte(b) == utf8.RuneError
		switch {
		case i%2 == 1:
		case i+1 < len(run) && b >= 0xA1 && b <= 0xF7 && run[i+1] >= 0xA1:
			c.addCommon(b, run[i+1])
		case i+1 < len(run), after >= '@' && after <= '~', notation.IsDigit(after):
			c.rare++
		default:
			c.notChinese = true
		}
	}
}

func (c *encodingClues) addCommon(lead, trail byte) {
	c.common++
	if lead > 0xC8 {
		c.beyondHangul++
	}
	if lead < 0xC0 || trail < 0xC0 {
		c.beyondLetters++
	}
	if lead == 0xA4 || lead == 0xA5 {
		c.kana++
	}
}

func isLetter(c byte) bool { return c|0x20 >= 'a' && c|0x20 <= 'z' }
