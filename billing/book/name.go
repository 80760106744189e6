package book

import (
	"regexp"
	"unicode/utf8"
)

// The length is checked apart, since a counted repeat of all Unicode letters compiles to megabytes.
const maxNameLength = 64

var (
	idPattern       = regexp.MustCompile(`^[\pL\pN][\pL\pN_.:-]*$`)
	variablePattern = regexp.MustCompile(`^[\pL_][\pL\pN_]*$`)
)

// IsID reports whether a text can name a product, plan, region, charge, event type or field.
func IsID(text string) bool {
	return utf8.RuneCountInString(text) <= maxNameLength && idPattern.MatchString(text)
}

// IsVariable reports whether a text can name something that formulas use.
func IsVariable(text string) bool {
	return utf8.RuneCountInString(text) <= maxNameLength && variablePattern.MatchString(text)
}
