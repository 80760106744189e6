package closure

import (
	"cmp"
	"regexp"
	"slices"
	"strings"
)

// Erased stands in for a text that has been erased.
const Erased = "[erased]"

// minTermBytes keeps a name like "a" from matching all over other texts.
const minTermBytes = 3

// Redactor finds a person's names and addresses in free text. The zero value finds nothing.
type Redactor struct{ pattern *regexp.Regexp }

// NewRedactor returns a redactor for some terms, each line of which it finds as whole words, in any case.
func NewRedactor(terms []string) Redactor {
	var lines []string
	for line := range strings.Lines(strings.Join(terms, "\n")) {
		if line = strings.TrimSpace(line); len(line) >= minTermBytes && line != Erased {
			lines = append(lines, line)
		}
	}
	if len(lines) == 0 {
		return Redactor{}
	}
	// The longest comes first, so that a name inside an e-mail address does not leave the rest of it.
	slices.SortFunc(lines, func(a, b string) int { return cmp.Or(len(b)-len(a), cmp.Compare(a, b)) })
	lines = slices.Compact(lines)
	for i, line := range lines {
		lines[i] = boundary(line[0]) + regexp.QuoteMeta(line) + boundary(line[len(line)-1])
	}
	return Redactor{regexp.MustCompile("(?i)" + strings.Join(lines, "|"))}
}

var wordCharacter = regexp.MustCompile(`^\w`)

// boundary is empty beside anything but an ASCII letter or digit, since Chinese has no spaces between words.
func boundary(edge byte) string {
	if wordCharacter.Match([]byte{edge}) {
		return `\b`
	}
	return ""
}

// Finds reports whether a text has one of the terms.
func (r Redactor) Finds(text string) bool { return r.pattern != nil && r.pattern.MatchString(text) }

// Redact replaces each of the terms in a text.
func (r Redactor) Redact(text string) string {
	if r.pattern == nil {
		return text
	}
	return r.pattern.ReplaceAllLiteralString(text, Erased)
}
