package pdf

import (
	"errors"
	"fmt"
	"hash/crc32"
	"math/big"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"
	"unicode"

	"github.com/signintech/gopdf/fontmaker/core"
)

// Limits on the operator's fonts.
const (
	maxFonts     = 32
	maxFontBytes = 32 << 20
)

// fontExtensions tell the fonts in a folder from its other files, such as their licences.
var fontExtensions = []string{".ttf", ".otf", ".ttc", ".otc", ".woff", ".woff2"}

// InstallFonts checks the fonts in a folder, and makes every document use them for the characters that DejaVu Sans
// lacks. Only a list of each font's characters stays in memory. An empty name restores the built-in fonts.
func InstallFonts(dir string) error {
	if dir == "" {
		installed.Store(nil)
		return nil
	}
	entries, err := os.ReadDir(dir)
	if err != nil {
		return err
	}
	entries = slices.DeleteFunc(entries, func(e os.DirEntry) bool {
		return strings.HasPrefix(e.Name(), ".") || !slices.Contains(fontExtensions, strings.ToLower(filepath.Ext(e.Name())))
	})
	if len(entries) == 0 || len(entries) > maxFonts {
		return fmt.Errorf("%s must hold from 1 to %d .ttf files, but has %d", dir, maxFonts, len(entries))
	}
	list := make([]*font, len(entries))
	for i, entry := range entries {
		path := filepath.Join(dir, entry.Name())
		list[i], err = openFont(path, fmt.Sprint("Added", i+1))
		if err != nil {
			return fmt.Errorf("%s: %w", path, err)
		}
	}
	installed.Store(&list)
	return nil
}

func readFont(path string) ([]byte, error) {
	info, err := os.Stat(path)
	if err != nil {
		return nil, err
	}
	if !info.Mode().IsRegular() || info.Size() > maxFontBytes {
		return nil, fmt.Errorf("a font must be a file of at most %d MB", maxFontBytes>>20)
	}
	return os.ReadFile(filepath.Clean(path))
}

// openFont checks a font file by making a document with it.
func openFont(path, name string) (f *font, err error) {
	defer func() {
		if cause := recover(); cause != nil { // The library trusts the offsets in a file.
			err = fmt.Errorf("the font is damaged: %v", cause)
		}
	}()
	data, err := readFont(path)
	if err != nil {
		return nil, err
	}
	var parser core.TTFParser
	if err := parser.ParseFontData(data); err != nil {
		return nil, fmt.Errorf("not a single font with TrueType outlines, or damaged: %w", err)
	}
	if !parser.Embeddable {
		return nil, errors.New("the font does not allow embedding in a document")
	}
	chars := drawnCharacters(&parser)
	if chars.Sign() == 0 {
		return nil, errors.New("the font has no characters")
	}
	checksum := crc32.ChecksumIEEE(data)
	f = &font{name: name, sample: rune(chars.TrailingZeroBits())} //nolint:gosec // Each bit's index is a character.
	f.mayHave = func(char rune) bool { return chars.Bit(int(char)) == 1 }
	f.read = func() ([]byte, error) {
		data, err := readFont(path)
		if err == nil && crc32.ChecksumIEEE(data) != checksum {
			err = fmt.Errorf("the font %s has changed since the server started; restart it", path)
		}
		return data, err
	}
	trial := New("", "", time.Time{})
	trial.draw(line{{char: f.sample, font: f}}, Plain, margin, margin)
	_, err = trial.Finish(func(int, int) string { return "" })
	return f, err
}

// drawnCharacters has a bit for each character with an outline. Some fonts map thousands to a blank.
func drawnCharacters(parser *core.TTFParser) *big.Int {
	chars := new(big.Int)
	add := func(char int, glyph uint) {
		if glyph != 0 && parser.LocaTable[glyph+1] > parser.LocaTable[glyph] {
			chars.SetBit(chars, char, 1)
		}
	}
	for char, glyph := range parser.Chars() {
		add(char, glyph)
	}
	for _, group := range parser.GroupingTables() {
		for char := group.StartCharCode; char <= min(group.EndCharCode, unicode.MaxRune); char++ {
			add(int(char), group.GlyphID+char-group.StartCharCode)
		}
	}
	return chars
}
