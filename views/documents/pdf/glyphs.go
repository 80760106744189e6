package pdf

import (
	"fmt"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

// setFont selects a font. Each document parses its own on first use, so none stays in memory.
func (d *Document) setFont(f *font, size float64) {
	if d.loaded[f] {
		d.check(d.file.SetFont(f.name, "", size))
		return
	}
	d.loaded[f] = true
	data, err := f.read()
	if err != nil {
		d.check(err)
		return
	}
	d.check(d.file.AddTTFFontData(f.name, data))
	d.check(d.file.SetFont(f.name, "", size))
	d.measure(string(f.sample)) // A font that was only searched would be written with a broken, empty table.
}

// em is the size that characters are measured at.
const em = 1000

func (d *Document) measure(text string) float64 {
	if d.err != nil {
		return 0
	}
	width, err := d.file.MeasureTextWidth(text)
	d.check(err)
	return width
}

// glyph is a character in a font that has it. The font is nil if none has.
type glyph struct {
	char  rune
	font  *font
	width float64 // At size 1.
}

type glyphKey struct {
	char rune
	bold bool
}

func (d *Document) glyph(w glyphKey) glyph {
	g, known := d.glyphs[w]
	if known {
		return g
	}
	for _, f := range fontsInOrder(w.bold) {
		if f.mayHave != nil && !f.mayHave(w.char) {
			continue
		}
		d.setFont(f, em)
		has, err := d.file.IsCurrFontContainGlyph(w.char)
		d.check(err)
		if has {
			g = glyph{char: w.char, font: f, width: d.measure(string(w.char)) / em}
			break
		}
	}
	d.glyphs[w] = g
	return g
}

// shape finds a font for each character. One that no font has is written as its code point, so that two different
// names never look alike.
func (d *Document) shape(text string, isBold bool) (glyphs []glyph) {
	for _, char := range joinArabic([]rune(strings.Map(printable, norm.NFC.String(text)))) {
		if g := d.glyph(glyphKey{char, isBold}); g.font != nil {
			glyphs = append(glyphs, g)
			continue
		}
		for _, fallback := range fmt.Sprintf("[%U]", char) {
			glyphs = append(glyphs, d.glyph(glyphKey{fallback, isBold}))
		}
	}
	return glyphs
}

// printable normalises spaces, and drops control and formatting characters. It is for strings.Map.
func printable(char rune) rune {
	switch {
	case char == '\u00a0':
		return char
	case unicode.IsSpace(char):
		return ' '
	case unicode.In(char, unicode.Cc, unicode.Cf, unicode.Variation_Selector):
		return -1
	}
	return char
}
