package yamledit

import (
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// Value is one line of YAML that is valid in both block and flow style.
type Value string

var plain = regexp.MustCompile(`^-?[\pL\pN_]([\pL\pN_./ +-]*[\pL\pN_])?$`)

// Scalar returns a text as a YAML value, in quotes if it needs them.
func Scalar(text string) Value {
	if plain.MatchString(text) && !strings.EqualFold(text, "null") {
		return Value(text)
	}
	return Value(strconv.Quote(text))
}

// typed matches the texts that some YAML reader would take for a number, a date or a boolean.
var typed = regexp.MustCompile(`^([^\pL]|(?i:y|n|yes|no|on|off|true|false)$)`)

// Text returns a YAML value that every reader takes as text, even if it looks like 1.10 or no.
func Text(text string) Value {
	if typed.MatchString(text) {
		return Value(strconv.Quote(text))
	}
	return Scalar(text)
}

// key returns a text as the key of a mapping. A plain whole number reads back unchanged, so it needs no quotes.
func key(text string) Value {
	if n, err := strconv.ParseUint(text, 10, 32); err == nil && strconv.FormatUint(n, 10) == text {
		return Value(text)
	}
	return Text(text)
}

// List returns a YAML list in brackets.
func List(items ...Value) Value {
	texts := make([]string, len(items))
	for i, item := range items {
		texts[i] = string(item)
	}
	return Value("[" + strings.Join(texts, ", ") + "]")
}

// Pair is a key with its value.
type Pair struct {
	Key   string
	Value Value
}

// Object returns a YAML mapping in braces. Keys with an empty value are left out.
func Object(pairs ...Pair) Value {
	var texts []string
	for _, pair := range pairs {
		if pair.Value != "" {
			texts = append(texts, string(key(pair.Key)+": "+pair.Value))
		}
	}
	return Value("{" + strings.Join(texts, ", ") + "}")
}

// Mapping returns a YAML mapping in braces, from alternating keys and scalars. Keys with an empty value are left
// out.
func Mapping(pairs ...string) Value {
	var given []Pair
	for pair := range slices.Chunk(pairs, 2) {
		if pair[1] != "" {
			given = append(given, Pair{pair[0], Scalar(pair[1])})
		}
	}
	return Object(given...)
}
