package theme_test

import (
	"fmt"
	"regexp"
	"testing"

	"meterbook/billing/brand"
	"meterbook/static"
	"meterbook/views/theme"
)

// colours returns a variable of the built-in style sheet, in the light and the dark scheme.
func colours(t *testing.T, name string) [2]brand.Color {
	found := regexp.MustCompile(`--`+name+`: (#\w+)`).FindAllSubmatch(static.File("style.css"), -1)
	if len(found) != 2 {
		t.Fatalf("--%s is set %d times", name, len(found))
	}
	long := func(c []byte) brand.Color {
		return brand.Color(regexp.MustCompile(`^#fff$`).ReplaceAll(c, []byte("#ffffff")))
	}
	return [2]brand.Color{long(found[0][1]), long(found[1][1])}
}

func TestEveryAcceptedAccentCanBeReadInBothSchemes(t *testing.T) {
	var backgrounds [2][]brand.Color
	for _, name := range []string{"page", "card", "good", "warn", "bad", "quiet"} {
		for scheme, colour := range colours(t, name) {
			backgrounds[scheme] = append(backgrounds[scheme], colour)
		}
	}
	soft, card, accepted := colours(t, "soft"), colours(t, "card"), 0
	for i := range 6 * 6 * 6 {
		b, err := brand.Brand{Accent: brand.Color(fmt.Sprintf("%x%x%x", i/36*3, i/6%6*3, i%6*3))}.Checked()
		if err != nil {
			continue
		}
		accepted++
		for scheme, p := range []theme.Palette{theme.Light(b), theme.Dark(b)} {
			least := min(p.Fill.Contrast(p.OnFill), p.Text.Contrast(p.Tint), soft[scheme].Contrast(p.Tint))
			for _, background := range backgrounds[scheme] {
				least = min(least, p.Text.Contrast(background))
			}
			if least < 4.5 || p.Card != card[scheme] {
				t.Errorf("%s gives %+v, with a contrast of %.2f", b.Accent, p, least)
			}
		}
	}
	if accepted < 50 {
		t.Errorf("only %d accents were accepted", accepted)
	}
}

func TestOnlyADarkLogoGetsAPlateInTheDarkScheme(t *testing.T) {
	for ink, want := range map[brand.Color]brand.Color{"#111111": "#ffffff", "#ff8800": "", "": ""} {
		if got := theme.Dark(brand.Brand{Logo: &brand.Logo{Ink: ink}}).Plate; got != want {
			t.Errorf("ink %q gets the plate %q, want %q", ink, got, want)
		}
	}
}
