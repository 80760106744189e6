package usagefile

import (
	"bufio"
	"errors"
	"io"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/simplifiedchinese"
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
}

// detectEncoding tells UTF-8 (nil), GB18030 and Windows-1252 apart. It reads
// the whole file, because the only name with an accent may be in the last row.
func detectEncoding(t textFile) (encoding.Encoding, error) {
	c, err := gatherClues(bufio.NewReaderSize(t.open(), bufferBytes))
	chinese := !c.notChinese && c.long > 0 && c.common >= 3*c.rare
	western := !c.notWestern && c.long == 0 && (c.notChinese || c.single > 0 && c.single+c.westernPairs == c.runs)
	switch {
	case err != nil || c.badLine == 0:
		return nil, err
	case c.wordsInUTF8 > 0 || c.inUTF8 > 0 && !chinese:
		return nil, refusef("line %d is not UTF-8 although other text in the file is; "+
			"save it all in one encoding, or name one with --encoding", c.badLine)
	case chinese:
		return simplifiedchinese.GB18030, nil
	case western:
		return charmap.Windows1252, nil
	}
	return nil, refusef("line %d is not UTF-8, and its encoding cannot be detected; "+
		"name it, like --encoding gbk or --encoding windows-1252", c.badLine)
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
			c.common++
		case i+1 < len(run), after >= '@' && after <= '~', isDigit(after):
			c.rare++
		default:
			c.notChinese = true
		}
	}
}

func isLetter(c byte) bool { return c|0x20 >= 'a' && c|0x20 <= 'z' }

func isDigit(c byte) bool { return c >= '0' && c <= '9' }
