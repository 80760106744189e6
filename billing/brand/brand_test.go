package brand_test

import (
	"bytes"
	"image"
	"image/color"
	"image/draw"
	"image/gif"
	"image/jpeg"
	"image/png"
	"math"
	"slices"
	"strings"
	"testing"

	"meterbook/billing/brand"
)

func TestContrastIsWCAGs(t *testing.T) {
	for colour, want := range map[brand.Color]float64{"#000000": 21, "#ffffff": 1, "#767676": 4.54, "#ff0000": 4, "#0000ff": 8.59} {
		if got := colour.Contrast("#ffffff"); math.Abs(got-want) > 0.005 {
			t.Errorf("%s has %.3f on white, want %.2f", colour, got, want)
		}
	}
}

func TestABrandIsCheckedAndSpelledOneWay(t *testing.T) {
	b, err := brand.Brand{
		Accent: "00F", Links: brand.Links{Support: "Help@Example.com", App: "HTTPS://app.example.com/Home?a=1"},
		FrameOrigins: []brand.Origin{"https://WWW.example.com/", "https://www.example.com", "https://*.example.com", "http://localhost:3000"},
	}.Checked()
	if err != nil || b.Accent != "#0000ff" || b.Links.Support != "mailto:help@example.com" || b.Links.App != "https://app.example.com/Home?a=1" ||
		b.FrameAncestors() != "https://www.example.com https://*.example.com http://localhost:3000" {
		t.Errorf("got %+v, %v", b, err)
	}
	if again, err := b.Checked(); err != nil || again.Summary() != b.Summary() {
		t.Errorf("a second check gives %+v, %v", again, err)
	}
}

func TestWhatABrandRefuses(t *testing.T) {
	refuses := func(b brand.Brand, want string) {
		t.Helper()
		if _, err := b.Checked(); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%+v gives %v, want %q", b, err, want)
		}
	}
	// #767676 is the lightest grey that passes.
	refuses(brand.Brand{Accent: "#777"}, "accent has a contrast of 4.47:1 with white, and text needs 4.5:1; the nearest shade that passes is #767676")
	for _, accent := range []brand.Color{"red", "#12345", "#00000g", "#000;}a{"} {
		refuses(brand.Brand{Accent: accent}, "accent must be a hex colour")
	}
	for _, link := range []string{"javascript:alert(1)", "/terms", "example.com", "https://", "https://a:b@example.com", "https://example.com/a b", "mailto:a@example.com"} {
		refuses(brand.Brand{Links: brand.Links{Terms: link}}, "terms_url must be a full URL")
	}
	refuses(brand.Brand{Links: brand.Links{App: "https://example.com/" + strings.Repeat("a", 500)}}, "longer than 500 bytes")
	for _, origin := range []brand.Origin{"*", "https://*", "https://*.com", "'self'", "example.com", "https://a.com/page", "https://a.com;script-src", "https://a.com\n"} {
		refuses(brand.Brand{FrameOrigins: []brand.Origin{origin}}, "is not an origin")
	}
	refuses(brand.Brand{FrameOrigins: slices.Repeat([]brand.Origin{"https://a.com"}, 21)}, "at most 20")
}

// picture has its left half in a colour, and its right half transparent.
func picture(width, height int, ink color.Color) image.Image {
	pixels := image.NewNRGBA64(image.Rect(0, 0, width, height))
	draw.Draw(pixels, image.Rect(0, 0, width/2, height), image.NewUniform(ink), image.Point{}, draw.Src)
	return pixels
}

func encoded(t *testing.T, format string, pixels image.Image) []byte {
	var file bytes.Buffer
	err := map[string]func() error{
		"png":  func() error { return png.Encode(&file, pixels) },
		"jpeg": func() error { return jpeg.Encode(&file, pixels, nil) },
		"gif":  func() error { return gif.Encode(&file, pixels, nil) },
	}[format]()
	if err != nil {
		t.Fatal(err)
	}
	return file.Bytes()
}

func TestALogoKeepsOnlyItsPixelsAndIsScaledDown(t *testing.T) {
	const script = "<script>alert(1)</script>"
	for format, ink := range map[string]brand.Color{"png": "#000000", "jpeg": ""} {
		logo, err := brand.NewLogo(append(encoded(t, format, picture(1440, 100, color.Black)), script...))
		if err != nil {
			t.Fatal(err)
		}
		config, stored, err := image.DecodeConfig(bytes.NewReader(logo.Data))
		if err != nil || stored != format || string(logo.Type) != "image/"+format || bytes.Contains(logo.Data, []byte(script)) {
			t.Errorf("a %s is stored as %s: %v", format, logo.Type, err)
		}
		if config.Width != 720 || config.Height != 50 || logo.Width != 720 || logo.Height != 50 || logo.Ink != ink || !logo.IsWordmark() {
			t.Errorf("a %s becomes %d × %d in %q", format, config.Width, config.Height, logo.Ink)
		}
	}
}

func TestWhatCannotBeALogo(t *testing.T) {
	good := encoded(t, "png", picture(64, 64, color.Black))
	for want, file := range map[string][]byte{
		"is an SVG file":        []byte(`<?xml version="1.0"?><SVG onload="alert(1)"/>`),
		"must be a PNG or JPEG": encoded(t, "gif", picture(64, 64, color.Black)),
		"PNG or JPEG image":     nil,
		"is damaged":            good[:len(good)-30],
		"larger than 1 MiB":     append(slices.Clone(good), make([]byte, 1<<20)...),
		"is 3001 × 16 pixels":   encoded(t, "png", picture(3001, 16, color.Black)),
		"is 64 × 15 pixels":     encoded(t, "png", picture(64, 15, color.Black)),
		"not show on white":     encoded(t, "png", picture(64, 64, color.White)),
	} {
		if _, err := brand.NewLogo(file); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
