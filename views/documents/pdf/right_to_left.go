package pdf

import (
	"slices"
	"sync"
	"unicode"

	"golang.org/x/text/unicode/bidi"
	"golang.org/x/text/unicode/norm"
)

// arabicForms has the shapes of each Arabic letter and of the lam-alef ligatures. Unicode orders them as isolated,
// final, initial and medial; a letter that never joins the next has only the first two.
var arabicForms = sync.OnceValue(func() map[string][]rune {
	forms := map[string][]rune{}
	for _, block := range [][2]rune{{0xfe80, 0xfefc}, {0xfb52, 0xfbb1}, {0xfbfc, 0xfbff}} {
		for form := block[0]; form <= block[1]; form++ {
			letter := norm.NFKC.String(string(form))
			forms[letter] = append(forms[letter], form)
		}
	}
	return forms
})

// joinArabic replaces each Arabic letter with the shape that it has between its neighbours.
func joinArabic(text []rune) []rune {
	if !slices.ContainsFunc(text, isRightToLeft) {
		return text
	}
	const toFinal, toJoinNext = 1, 2 // Steps in a letter's forms.
	var joined []rune
	open := -1 // The place of the previous letter, if it can join this one.
	for i := 0; i < len(text); i++ {
		forms := arabicForms()[string(text[i])]
		if ligature := arabicForms()[string(text[i:min(i+2, len(text))])]; ligature != nil && i+1 < len(text) {
			forms = ligature
			i++
		}
		if len(forms) < 2 {
			if !unicode.Is(unicode.Mn, text[i]) {
				open = -1
			}
			joined = append(joined, text[i])
			continue
		}
		form := forms[0]
		if open >= 0 {
			joined[open] += toJoinNext
			form += toFinal
		}
		open = -1
		if len(forms) == 4 {
			open = len(joined)
		}
		joined = append(joined, form)
	}
	return joined
}

func hasClass(char rune, classes ...bidi.Class) bool {
	properties, _ := bidi.LookupRune(char)
	return slices.Contains(classes, properties.Class())
}

func isRightToLeft(char rune) bool { return hasClass(char, bidi.R, bidi.AL) }

var mirrored = map[rune]rune{'(': ')', ')': '(', '[': ']', ']': '[', '«': '»', '»': '«'}

// leftToRight puts a line in the order in which it is drawn: each stretch of Hebrew or Arabic is reversed, except for
// the numbers in it. That is the part of Unicode's algorithm that names and addresses need.
func (d *Document) leftToRight(l line, isBold bool) line {
	for start := 0; start < len(l); start++ {
		if !isRightToLeft(l[start].char) {
			continue
		}
		stretch := l[start : start+stretchLength(l[start:])]
		slices.Reverse(stretch)
		for i := 0; i < len(stretch); i++ {
			if other, found := mirrored[stretch[i].char]; found {
				stretch[i] = d.glyph(glyphKey{other, isBold})
			}
			if digits := numberLength(stretch[i:]); digits > 0 {
				slices.Reverse(stretch[i : i+digits])
				i += digits - 1
			}
		}
		start += len(stretch) - 1
	}
	return l
}

// stretchLength counts the characters that belong to the right-to-left text with which a line starts.
func stretchLength(l line) (length int) {
	isBracketOpen := false
	for i, g := range l {
		switch {
		case hasClass(g.char, bidi.L):
			return length
		case g.char == '(':
			isBracketOpen = true
		case g.char == ')' && isBracketOpen, hasClass(g.char, bidi.R, bidi.AL, bidi.EN, bidi.AN, bidi.NSM):
			length = i + 1
		}
	}
	return length
}

// numberLength counts the digits with which a line starts, and the separators between them.
func numberLength(l line) (length int) {
	for i, g := range l {
		if hasClass(g.char, bidi.EN, bidi.AN) {
			length = i + 1
		} else if i == 0 || i > length || !hasClass(g.char, bidi.CS, bidi.ES) {
			break
		}
	}
	return length
}
