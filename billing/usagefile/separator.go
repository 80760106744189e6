package usagefile

import (
	"regexp"
	"strings"
)

const usualSeparators = ",;\t|"

// separatorLine is how a file tells Excel its separator.
var separatorLine = regexp.MustCompile(`^(?i)"?sep=([\t -~])"?[,;\t]*[\r\n]`)

// openDelimited takes the separator that turns one of the first rows into a header.
func openDelimited(text textFile, h *headers) (records, error) {
	separators := usualSeparators
	if match := separatorLine.FindStringSubmatch(text.start); match != nil {
		separators = match[1] + separators
	}
	var closest search
	for _, separator := range []byte(separators) {
		all := delimited(text, separator, h)
		s := h.search(all)
		if s.found {
			return all, nil
		}
		closest = closest.better(s)
	}
	return nil, closest.failure()
}

// resplit finds a header that has another separator than the rows above it,
// as when two people's exports were pasted together.
func (h *headers) resplit(line string, at place) (record, bool) {
	for _, separator := range []byte(usualSeparators) {
		count := strings.Count(line, string(rune(separator))) + 1
		if count < leastCells || count > maxColumns {
			continue
		}
		r := record{place: at, separator: separator}
		for text := range strings.SplitSeq(line, string(rune(separator))) {
			r.cells = append(r.cells, textCell(strings.Trim(trim(text), `"`)))
		}
		if _, missing := h.match(r); len(missing) == 0 {
			return r, true
		}
	}
	return record{}, false
}
