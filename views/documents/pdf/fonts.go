package pdf

import (
	"sync/atomic"
	"unicode"

	"meterbook/static/fonts"
)

// font is a TrueType font that a document can load.
type font struct {
	name   string
	sample rune // A character that it has.
	read   func() ([]byte, error)
	// mayHave, if it is set, spares loading the font for a character that it lacks.
	mayHave func(rune) bool
}

func embedded(data []byte) func() ([]byte, error) {
	return func() ([]byte, error) { return data, nil }
}

var (
	regular = &font{name: "DejaVuSans", sample: 'a', read: embedded(fonts.Regular)}
	bold    = &font{name: "DejaVuSans-Bold", sample: 'a', read: embedded(fonts.Bold)}
	chinese = &font{name: "DroidSansFallback", sample: '中', read: embedded(fonts.Chinese)}
	korean  = &font{name: "DroidSansHangul", sample: '한', read: embedded(fonts.Korean), mayHave: func(char rune) bool {
		return unicode.Is(unicode.Hangul, char)
	}}
)

// installed holds the operator's fonts. They belong to the process, like its translations.
var installed atomic.Pointer[[]*font]

// fontsInOrder lists the fonts in the order in which they are searched for a character.
func fontsInOrder(isBold bool) (list []*font) {
	if isBold {
		list = append(list, bold)
	}
	list = append(list, regular)
	if own := installed.Load(); own != nil {
		list = append(list, *own...)
	}
	return append(list, korean, chinese)
}
