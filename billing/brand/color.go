package brand

import (
	"encoding/hex"
	"fmt"
	"math"
	"strings"

	"meterbook/billing"
)

// Color is an sRGB colour, written like #0b6b5b.
type Color string

// DefaultAccent is the accent of an installation that has chosen none.
const DefaultAccent Color = "#0b6b5b"

const (
	white Color = "#ffffff"
	black Color = "#000000"
)

// textContrast is the ratio that WCAG 2.2 AA asks of text.
const textContrast = 4.5

func rgb(r, g, b uint8) Color { return Color(fmt.Sprintf("#%02x%02x%02x", r, g, b)) }

// RGB returns the colour's red, green and blue. A malformed colour is black.
func (c Color) RGB() (r, g, b uint8) {
	channels, err := hex.DecodeString(strings.TrimPrefix(string(c), "#"))
	if err != nil || len(channels) != 3 {
		return 0, 0, 0
	}
	return channels[0], channels[1], channels[2]
}

// luminance is WCAG's relative luminance.
func (c Color) luminance() float64 {
	linear := func(channel uint8) float64 {
		v := float64(channel) / 255
		if v <= 0.04045 {
			return v / 12.92
		}
		return math.Pow((v+0.055)/1.055, 2.4)
	}
	r, g, b := c.RGB()
	return 0.2126*linear(r) + 0.7152*linear(g) + 0.0722*linear(b)
}

// Contrast returns WCAG's contrast ratio with another colour, from 1 to 21.
func (c Color) Contrast(other Color) float64 {
	a, b := c.luminance()+0.05, other.luminance()+0.05
	return max(a, b) / min(a, b)
}

// Mix returns the colour moved towards another by a share from 0 to 1.
func (c Color) Mix(other Color, share float64) Color {
	mix := func(from, to uint8) uint8 { return uint8(math.Round(float64(from)*(1-share) + float64(to)*share)) }
	r, g, b := c.RGB()
	toR, toG, toB := other.RGB()
	return rgb(mix(r, toR), mix(g, toG), mix(b, toB))
}

// ReadableOn returns the nearest shade of the colour that can be read as text on a background.
func (c Color) ReadableOn(background Color) Color {
	towards := black
	if background.Contrast(white) > background.Contrast(black) {
		towards = white
	}
	for step := range 255 {
		if shade := c.Mix(towards, float64(step)/255); shade.Contrast(background) >= textContrast {
			return shade
		}
	}
	return towards
}

// checkAccent takes three or six hex digits, and refuses a colour on which a button's white text is hard to read.
func checkAccent(field string, typed Color) (Color, error) {
	if typed == "" {
		return "", nil
	}
	digits := strings.TrimPrefix(strings.ToLower(string(typed)), "#")
	if len(digits) == 3 {
		digits = string([]byte{digits[0], digits[0], digits[1], digits[1], digits[2], digits[2]})
	}
	accent := Color("#" + digits)
	if accent != rgb(accent.RGB()) {
		return "", billing.Invalidf(field, "must be a hex colour like #0b6b5b")
	}
	if ratio := accent.Contrast(white); ratio < textContrast {
		return "", billing.Invalidf(field,
			"has a contrast of %.2f:1 with white, and text needs 4.5:1; the nearest shade that passes is %s",
			math.Floor(ratio*100)/100, accent.ReadableOn(white))
	}
	return accent, nil
}
