package billing

import (
	"strings"
	"unicode"
)

// maxIDPrefix is how many characters of a name go into an id.
const maxIDPrefix = 40

// IDFromName makes a readable id from a name, like my-shop-3fk2m7qd4x. The suffix must be random, so that choosing
// the name does not choose the id.
func IDFromName(name, suffix string) string {
	words := strings.FieldsFunc(strings.ToLower(name), func(r rune) bool {
		return !unicode.IsLetter(r) && !unicode.IsDigit(r)
	})
	prefix := []rune(strings.Join(words, "-"))
	prefix = prefix[:min(len(prefix), maxIDPrefix)]
	return strings.TrimPrefix(strings.TrimSuffix(string(prefix), "-")+"-"+suffix, "-")
}
