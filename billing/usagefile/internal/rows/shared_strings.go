package rows

import (
	"encoding/xml"
	"strconv"
	"strings"

	"github.com/google/uuid"
)

// sharedStrings are the texts that a workbook's cells refer to by number. There is one for every event id, so they
// are packed into pages instead of being kept as a string each.
type sharedStrings struct {
	pages []string
	ends  []int32 // Where each text ends within its page.
}

const textsPerPage = 1024

func (w *workbook) readShared() error {
	const name = "xl/sharedstrings.xml"
	if w.parts[name] == nil {
		return nil
	}
	p, err := w.open(name, maxSharedBytes)
	if err != nil {
		return err
	}
	defer p.close()
	s := &w.shared
	var page []byte
	for {
		token, err := p.next()
		if token == nil {
			s.pages = append(s.pages, string(page))
			return err
		}
		if e, ok := token.(xml.StartElement); !ok || e.Name.Local != "si" {
			continue
		}
		text, _, err := p.content()
		if err != nil {
			return err
		}
		page = appendPacked(page, text)
		s.ends = append(s.ends, int32(len(page)))
		if len(s.ends)%textsPerPage == 0 {
			s.pages = append(s.pages, string(page))
			page = page[:0]
		}
	}
}

func (s sharedStrings) get(number string) (string, bool) {
	i, err := strconv.Atoi(strings.TrimSpace(number))
	if err != nil || i < 0 || i >= len(s.ends) {
		return "", false
	}
	var start int32
	if i%textsPerPage > 0 {
		start = s.ends[i-1]
	}
	return unpack(s.pages[i/textsPerPage][start:s.ends[i]]), true
}

// uuidMark starts a packed UUID. No text does, because it is not UTF-8.
const uuidMark = "\xff"

// appendPacked appends a text to a page. It stores a UUID in binary, since such ids take most of a workbook's
// memory.
func appendPacked(page []byte, text string) []byte {
	if id, err := uuid.Parse(text); err == nil && id.String() == text {
		return append(append(page, uuidMark...), id[:]...)
	}
	return append(page, text...)
}

func unpack(text string) string {
	if id, packed := strings.CutPrefix(text, uuidMark); packed {
		return uuid.UUID([]byte(id)).String()
	}
	return text
}
