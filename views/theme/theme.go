// Package theme derives the pages' colours, style sheet and icon from a brand.
package theme

import (
	"crypto/sha256"
	"fmt"
	"strings"

	"meterbook/billing/brand"
	"meterbook/static"
)

// Palette is the colours of the light or the dark scheme.
type Palette struct {
	// These are the same as in static/css/1-base.css.
	Card, Ink, Line brand.Color

	Fill, OnFill brand.Color // A primary button, and its text.
	Text         brand.Color // Links, on every background of the scheme.
	Tint         brand.Color // The background of what is selected.
	// Plate is the background that the logo needs to be seen, or empty.
	Plate brand.Color
}

// Links also stand on banners. No background is darker than the first in the light scheme, or lighter than the
// second in the dark one.
const darkestLight, lightestDark brand.Color = "#ececea", "#383f45"

// Light returns the light scheme, whose buttons have the accent exactly.
func Light(b brand.Brand) Palette {
	accent := b.AccentOrDefault()
	p := Palette{Card: "#ffffff", Ink: "#1b1f23", Line: "#e4e4e0", Fill: accent, OnFill: "#ffffff"}
	p.Text = accent.ReadableOn(darkestLight)
	p.Tint = p.Card.Mix(accent, 0.06)
	return p
}

// Dark returns the dark scheme, whose accent is lightened until it can be read.
func Dark(b brand.Brand) Palette {
	accent := b.AccentOrDefault().ReadableOn(lightestDark)
	p := Palette{Card: "#1c2024", Ink: "#e8eaec", Line: "#2f353b", Fill: accent, OnFill: "#101214", Text: accent}
	p.Tint = p.Card.Mix(accent, 0.08)
	if b.Logo != nil && b.Logo.Ink != "" && b.Logo.Ink.Contrast(p.Card) < 3 {
		p.Plate = "#ffffff"
	}
	return p
}

func (p Palette) variables() string {
	return fmt.Sprintf(":root { --accent: %s; --accent-fill: %s; --on-accent: %s; --tint: %s; }",
		p.Text, p.Fill, p.OnFill, p.Tint)
}

// StyleSheet returns what the brand changes of the built-in style sheet, which may be nothing. It is a file, since
// the Content Security Policy allows no inline styles.
func StyleSheet(b brand.Brand) string {
	if b.Accent == "" && b.Logo == nil { // Every page asks, and a palette takes a search.
		return ""
	}
	var css strings.Builder
	dark := Dark(b)
	if b.Accent != "" {
		fmt.Fprintf(&css, "%s\n@media (prefers-color-scheme: dark) { %s }\n", Light(b).variables(), dark.variables())
	}
	if dark.Plate != "" {
		fmt.Fprintf(&css, "@media (prefers-color-scheme: dark) { .brand img { background: %s; box-shadow: 0 0 0 4px %[1]s; } }\n",
			dark.Plate)
	}
	return css.String()
}

// Icon returns the built-in favicon, in the accent.
func Icon(b brand.Brand) string {
	return strings.ReplaceAll(string(static.File("icon.svg")), string(brand.DefaultAccent), string(b.AccentOrDefault()))
}

// The paths of the brand's files. Their URLs end in a hash of the content, so a browser can cache them indefinitely.
const (
	StylePath = "/brand/style.css"
	IconPath  = "/brand/icon.svg"
	LogoPath  = "/brand/logo"
)

// Version returns the hash in the URL of a style sheet or an icon.
func Version(content string) string { return fmt.Sprintf("%.8x", sha256.Sum256([]byte(content))) }

// StyleURL returns the URL of the brand's style sheet, or "" if it is empty.
func StyleURL(b brand.Brand) string {
	css := StyleSheet(b)
	if css == "" {
		return ""
	}
	return StylePath + "?v=" + Version(css)
}

// LogoURL returns the URL of the logo.
func LogoURL(l *brand.Logo) string { return LogoPath + "?v=" + l.Digest }

// IconURL returns the favicon's URL. A wordmark is too wide to be one.
func IconURL(b brand.Brand) string {
	switch {
	case b.Logo != nil && !b.Logo.IsWordmark():
		return LogoURL(b.Logo)
	case b.Accent != "":
		return IconPath + "?v=" + Version(Icon(b))
	}
	return static.URL("icon.svg")
}
