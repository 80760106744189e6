package pdf

import (
	"testing"
	"time"
)

func TestHebrewAndArabicAreDrawnRightToLeft(t *testing.T) {
	d := New("Test", "", time.Time{})
	for text, want := range map[string]string{
		"Acme (EU) 12":                      "Acme (EU) 12",
		"To \u05d0\u05d1 \u05d2 Ltd":        "To \u05d2 \u05d1\u05d0 Ltd",
		"\u05d0\u05d1 12-34 (\u05d2\u05d3)": "(\u05d3\u05d2) 12-34 \u05d1\u05d0",
		// Initial seen, final lam-alef, isolated meem.
		"\u0633\u0644\u0627\u0645": "\ufee1\ufefc\ufeb3",
		// Initial ain, final lam-alef, and a hamza, which has only one shape.
		"\u0639\u0644\u0627\u0621": "\u0621\ufefc\ufecb",
		// Initial sheen, final reh, initial kaf, final teh marbuta; then initial, medial and final beh.
		"\u0634\u0631\u0643\u0629 \u0628\u0628\u0628": "\ufe90\ufe92\ufe91 \ufe94\ufedb\ufeae\ufeb7",
	} {
		var drawn []rune
		for _, g := range d.leftToRight(d.shape(text, false), false) {
			drawn = append(drawn, g.char)
		}
		if string(drawn) != want {
			t.Errorf("%+q is drawn as %+q, want %+q", text, string(drawn), want)
		}
	}
}
