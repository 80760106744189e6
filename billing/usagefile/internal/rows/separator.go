package rows

import (
	"regexp"
	"strings"

	"meterbook/billing/usagefile/internal/notation"
)

// UsualSeparators are those that are tried without the file naming one.
const UsualSeparators = ",;\t|"

// separatorLine is how a file tells Excel its separator.
var separatorLine = regexp.MustCompile(`^(?i)"?sep=([\t -~])"?[,;\t]*[\r\n]`)

// splittings returns a sheet for each separator that a text may have. A space comes last, for the logs of servers.
func (t textFile) splittings(isHeader func([]string) bool) (all []Sheet) {
	separators := UsualSeparators + " "
	if match := separatorLine.FindStringSubmatch(t.start); match != nil {
		separators = match[1] + separators
	}
	for _, separator := range []byte(separators) {
		all = append(all, Sheet{Records: func(notes *Notes) Records { return delimited(t, separator, isHeader, notes) }})
	}
	return all
}

// SplitPlainly splits a line at every separator, and takes the quotes off each cell.
func SplitPlainly(line string, separator byte) Record {
	r := Record{Separator: separator}
	for text := range strings.SplitSeq(line, string(rune(separator))) {
		r.Cells = append(r.Cells, textCell(strings.Trim(notation.Trim(text), `"`)))
	}
	return r
}

// resplit finds a header that has another separator than the rows above it,
// as when two people's exports were pasted together.
func resplit(line string, cells int, isHeader func([]string) bool) (Record, bool) {
	for _, separator := range []byte(UsualSeparators) {
		if count := strings.Count(line, string(rune(separator))) + 1; count > cells && count <= MaxColumns {
			if r := SplitPlainly(line, separator); isHeader(r.Names()) {
				return r, true
			}
		}
	}
	return Record{}, false
}

// isRule reports whether a line only draws a table's border, as database clients and Markdown do.
func isRule(line string) bool {
	return strings.TrimLeft(line, "-+|:,; \t\r\n") == "" && strings.Contains(line, "---")
}

// logField is one value of an access log: text in quotes with backslash escapes, a time in brackets, or a word.
var logField = regexp.MustCompile(`"((?:[^"\\]|\\.)*)"|\[([^\]]*)\](?:\s|$)|(\S+)`)

var logEscapes = strings.NewReplacer(`\"`, `"`, `\\`, `\`)

// splitLog splits a line of an access log.
func splitLog(line string) (cells []Cell) {
	for _, match := range logField.FindAllStringSubmatch(line, MaxColumns+1) {
		cells = append(cells, textCell(logEscapes.Replace(match[1])+match[2]+match[3]))
	}
	return cells
}

// ReadGrid splits a text by one separator, without its empty rows.
func ReadGrid(text string, separator byte) Records {
	return delimited(textFile{file: strings.NewReader(text), size: int64(len(text))}, separator, nil, nil)
}
