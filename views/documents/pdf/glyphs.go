package pdf

import (
	"fmt"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"meterbook/static/fonts"
)

// face names a font inside the file.
type face string

const (
	regular face = "DejaVuSans"
	bold    face = "DejaVuSans-Bold"
	chinese face = "DroidSansFallback"
)

// data returns a font, and a character that it has.
func (f face) data() (font []byte, sample string) {
	switch f {
	case bold:
		return fonts.Bold, "a"
	case chinese:
		return fonts.Chinese, "中"
	}
	return fonts.Regular, "a"
}

// setFont selects a font. Each document parses its own on first use, so none stays in memory.
func (d *Document) setFont(f face, size float64) {
	if d.loaded[f] {
		d.check(d.file.SetFont(string(f), "", size))
		return
	}
	font, sample := f.data()
	d.check(d.file.AddTTFFontData(string(f), font))
	d.check(d.file.SetFont(string(f), "", size))
	d.loaded[f] = true
	d.measure(sample) // A font that was only searched would be written with a broken, empty table.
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

// glyph is a character in a font that has it. The face is empty if none has.
type glyph struct {
	char  rune
	face  face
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
	faces := []face{bold, regular, chinese}
	if !w.bold {
		faces = faces[1:]
	}
	for _, f := range faces {
		d.setFont(f, em)
		has, err := d.file.IsCurrFontContainGlyph(w.char)
		d.check(err)
		if has {
			g = glyph{char: w.char, face: f, width: d.measure(string(w.char)) / em}
			break
		}
	}
	d.glyphs[w] = g
	return g
}

// shape finds a font for each character. One that no font has is written as its code point, so that two different
// names never look alike.
func (d *Document) shape(text string, isBold bool) (glyphs []glyph) {
	for _, char := range strings.Map(printable, norm.NFC.String(text)) {
		if g := d.glyph(glyphKey{char, isBold}); g.face != "" {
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
