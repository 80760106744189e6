package sqlcost

import (
	"strings"
	"unicode"
	"unicode/utf8"
)

// token is a word, a quoted string or name, or one other character.
type token struct {
	text       string
	start, end int
}

func (t token) is(word string) bool { return strings.EqualFold(t.text, word) }

// lex splits SQL into tokens, without spaces and comments. An unclosed string or comment runs to the end.
func lex(sql string) []token {
	var tokens []token
	for at := 0; at < len(sql); {
		rest := sql[at:]
		first, size := utf8.DecodeRuneInString(rest)
		skip := false
		switch {
		case unicode.IsSpace(first):
			skip = true
		case strings.HasPrefix(rest, "--"):
			size = lineEnd(rest)
			skip = true
		case strings.HasPrefix(rest, "/*"):
			size = lengthThrough(rest, 2, "*/")
			skip = true
		case strings.HasPrefix(rest, "${"):
			size = lengthThrough(rest, 2, "}")
		case first == '`':
			size = lengthThrough(rest, 1, "`")
		case first == '\'' || first == '"':
			size = quotedLength(rest)
		case decimalLength(rest) > 0:
			size = decimalLength(rest)
		case inName(first):
			size = strings.IndexFunc(rest, func(r rune) bool { return !inName(r) })
			if size < 0 {
				size = len(rest)
			}
		}
		if !skip {
			tokens = append(tokens, token{text: rest[:size], start: at, end: at + size})
		}
		at += size
	}
	return tokens
}

func inName(r rune) bool {
	return r == '_' || r == '$' || r == '@' || unicode.IsLetter(r) || unicode.IsDigit(r)
}

// decimalLength returns the length of a leading number like 1., 1.5 or .5, whose point does not join names, or 0.
func decimalLength(s string) int {
	const digits = "0123456789"
	fraction, pointed := strings.CutPrefix(strings.TrimLeft(s, digits), ".")
	if size := len(s) - len(strings.TrimLeft(fraction, digits)); pointed && size > 1 {
		return size
	}
	return 0
}

func lineEnd(s string) int {
	if at := strings.IndexAny(s, "\r\n"); at >= 0 {
		return at
	}
	return len(s)
}

func lengthThrough(s string, from int, closer string) int {
	if at := strings.Index(s[from:], closer); at >= 0 {
		return from + at + len(closer)
	}
	return len(s)
}

// quotedLength returns the length of a leading quoted string, allowing for backslash escapes. A doubled quote reads
// as two strings, which hides the same words.
func quotedLength(s string) int {
	for i := 1; i < len(s); i++ {
		switch s[i] {
		case '\\':
			i++
		case s[0]:
			return i + 1
		}
	}
	return len(s)
}
