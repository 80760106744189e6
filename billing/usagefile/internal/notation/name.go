// Package notation reads values as people and programs write them: numbers, times, zones, units and the names of
// columns.
package notation

import (
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

// Trim removes padding, and what cannot be seen: byte-order marks, zero-width spaces and the end-of-file mark of DOS.
func Trim(text string) string {
	return strings.TrimFunc(text, func(r rune) bool {
		return unicode.IsSpace(r) || r == '\uFEFF' || r == '\u200B' || r == '\x1a'
	})
}

// Fold normalises a name, so that case, width, spaces, hyphens and underscores do not matter.
func Fold(name string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsSpace(r) || r == '_' || r == '-' || unicode.Is(unicode.Cf, r) {
			return -1
		}
		return unicode.ToLower(r)
	}, norm.NFKC.String(name))
}

// CutBrackets splits a folded header like traffic(gb) into its name and what the brackets at its end hold.
func CutBrackets(folded string) (name, inside string) {
	const opening, closing = "([【", ")]】"
	at := strings.IndexAny(folded, opening)
	if at <= 0 || strings.TrimRight(folded, closing) == folded {
		return folded, ""
	}
	inside = strings.Trim(folded[at:], opening+closing)
	if end := strings.IndexAny(inside, closing); end >= 0 && strings.ContainsAny(inside[end:], ",;|") {
		return folded, "" // It is a whole row of headers, split by the wrong separator.
	}
	return folded[:at], inside
}

// Words splits a name like bytesSent or request.body_size into its words, in lower case.
func Words(name string) []string {
	var spaced strings.Builder
	previous := ' '
	for _, r := range norm.NFKC.String(name) {
		if unicode.IsUpper(r) && unicode.IsLower(previous) && (r != 'B' || previous != 'i' && previous != 'k') { // GiB, kB
			spaced.WriteByte(' ')
		}
		spaced.WriteRune(unicode.ToLower(r))
		previous = r
	}
	return strings.FieldsFunc(spaced.String(), func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) })
}

// IsNull reports whether a cell is a database's mark for no value, which no name is spelled like.
func IsNull(text string) bool {
	switch text {
	case "NULL", "null", `\N`, "(null)", "(NULL)", "<null>", "<NULL>", "[null]", "[NULL]", "<nil>", "<NA>":
		return true
	}
	return false
}

// IsNoValue reports whether a cell that should hold a number, a boolean or a time says that it has none. A mark like
// NaN or n/a can also be a calculation that failed, so it does not count.
func IsNoValue(text string) bool {
	return IsNull(text) || text == "Null" || text == "None" || text == "nil" || text == "NA" || text == "NaT"
}

// Boolean reads true or false, as spreadsheets and databases write them.
func Boolean(text string) (value, ok bool) {
	switch Fold(text) {
	case "true", "t", "yes", "y", "1", "是", "真", "wahr", "vrai", "verdadero":
		return true, true
	case "false", "f", "no", "n", "0", "否", "假", "falsch", "faux", "falso":
		return false, true
	}
	return false, false
}
