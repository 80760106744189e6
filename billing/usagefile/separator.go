package usagefile

import (
	"regexp"
	"strings"
)

const usualSeparators = ",;\t|"

// separatorLine is how a file tells Excel its separator.
var separatorLine = regexp.MustCompile(`^(?i)"?sep=([\t -~])"?[,;\t]*[\r\n]`)

// openDelimited returns the rows of a delimited text, split by the separator that makes one of the first rows a
// header.
func openDelimited(text textFile, h *headers) (records, error) {
	separators := usualSeparators
	if match := separatorLine.FindStringSubmatch(text.start); match != nil {
		separators = match[1] + separators
	}
	var closest headerSearch
	for _, separator := range []byte(separators) {
		all := delimited(text, separator, h)
		s := h.find(all)
		if s.found {
			return all, nil
		}
		closest = closest.better(s)
	}
	return nil, closest.failure()
}

// resplit finds a header that has another separator than the rows above it,
// as when two people's exports were pasted together.
func (h *headers) resplit(line string, at position) (record, bool) {
	for _, separator := range []byte(usualSeparators) {
		count := strings.Count(line, string(rune(separator))) + 1
		if count < minCells || count > maxColumns {
			continue
		}
		r := record{position: at, separator: separator}
		for text := range strings.SplitSeq(line, string(rune(separator))) {
			r.cells = append(r.cells, textCell(strings.Trim(trim(text), `"`)))
		}
		if _, missing := h.match(r); len(missing) == 0 {
			return r, true
		}
	}
	return record{}, false
}
