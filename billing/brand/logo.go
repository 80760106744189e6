package brand

import (
	"bytes"
	"crypto/sha256"
	"fmt"
	"image"
	"image/jpeg"
	"image/png"

	"golang.org/x/image/draw"

	"meterbook/billing"
)

// Limits on an uploaded logo.
const (
	MaxLogoBytes = 1 << 20
	MaxLogoSide  = 3000 // In pixels.
	minLogoSide  = 16
)

// A larger logo is scaled down to fit this box, which is sharp in print and small enough for every mail and PDF.
const storedWidth, storedHeight = 720, 240

// MediaType is the format of a logo.
type MediaType string

// The formats.
const (
	PNG  MediaType = "image/png" // 8 bits a channel, not interlaced, perhaps transparent.
	JPEG MediaType = "image/jpeg"
)

// Logo is an image that NewLogo has encoded, so it holds nothing but pixels. It is shared, and must not be changed.
type Logo struct {
	Data   []byte    `json:"data"`
	Type   MediaType `json:"type"`
	Width  int       `json:"width"` // In pixels.
	Height int       `json:"height"`
	Digest string    `json:"digest"` // Of Data, for cache keys.
	// Ink is the average colour of a logo with a transparent background, and empty for an opaque one.
	Ink Color `json:"ink,omitempty"`
}

// IsWordmark reports whether the logo is wide enough to be taken for the name. Any other has the name beside it.
func (l *Logo) IsWordmark() bool { return l.Width >= 2*l.Height }

// Fit returns the largest size within a box that has the logo's proportions.
func (l *Logo) Fit(maxWidth, maxHeight float64) (width, height float64) {
	scale := min(maxWidth/float64(l.Width), maxHeight/float64(l.Height))
	return float64(l.Width) * scale, float64(l.Height) * scale
}

// NewLogo decodes an uploaded PNG or JPEG and encodes its pixels again, which drops whatever else the file held.
func NewLogo(file []byte) (*Logo, error) {
	source, format, err := decodeLogo(file)
	if err != nil {
		return nil, err
	}
	pixels := scaleDown(source)
	logo := &Logo{Type: PNG, Width: pixels.Rect.Dx(), Height: pixels.Rect.Dy(), Ink: inkOf(pixels)}
	if logo.Ink != "" && logo.Ink.Contrast(white) < 1.15 {
		return nil, billing.Invalidf("logo", "would not show on white paper; upload the version for light backgrounds")
	}
	var encoded bytes.Buffer
	if format == "jpeg" {
		logo.Type = JPEG
		err = jpeg.Encode(&encoded, pixels, &jpeg.Options{Quality: 92})
	} else {
		err = png.Encode(&encoded, pixels)
	}
	if err != nil {
		return nil, fmt.Errorf("encoding the logo: %w", err)
	}
	logo.Data = encoded.Bytes()
	logo.Digest = fmt.Sprintf("%.8x", sha256.Sum256(logo.Data))
	return logo, nil
}

// decodeLogo checks the size that a file declares before it decodes any pixels, since a small file can declare many.
func decodeLogo(file []byte) (image.Image, string, error) {
	if len(file) > MaxLogoBytes {
		return nil, "", billing.Invalidf("logo", "is larger than %d MiB", MaxLogoBytes>>20)
	}
	config, format, err := image.DecodeConfig(bytes.NewReader(file))
	switch {
	case err != nil && bytes.Contains(bytes.ToLower(file), []byte("<svg")):
		return nil, "", billing.Invalidf("logo", "is an SVG file, which can carry scripts; export it as a PNG")
	case err != nil || format != "png" && format != "jpeg":
		return nil, "", billing.Invalidf("logo", "must be a PNG or JPEG image")
	case max(config.Width, config.Height) > MaxLogoSide || min(config.Width, config.Height) < minLogoSide:
		return nil, "", billing.Invalidf("logo", "is %d × %d pixels; each side must be from %d to %d",
			config.Width, config.Height, minLogoSide, MaxLogoSide)
	}
	source, _, err := image.Decode(bytes.NewReader(file))
	if err != nil {
		return nil, "", billing.Invalidf("logo", "is damaged or cut short; export it again")
	}
	return source, format, nil
}

func scaleDown(source image.Image) *image.RGBA {
	size := source.Bounds().Size()
	scale := min(1, storedWidth/float64(size.X), storedHeight/float64(size.Y))
	scaled := func(side int) int { return max(1, int(float64(side)*scale+0.5)) }
	pixels := image.NewRGBA(image.Rect(0, 0, scaled(size.X), scaled(size.Y)))
	draw.CatmullRom.Scale(pixels, pixels.Rect, source, source.Bounds(), draw.Src, nil)
	return pixels
}

// inkOf returns the average colour of what is drawn on a transparent background, or "" for an opaque image.
func inkOf(pixels *image.RGBA) Color {
	if pixels.Opaque() {
		return ""
	}
	var sums [4]int // Red, green and blue are already multiplied by alpha.
	for i, channel := range pixels.Pix {
		sums[i%4] += int(channel)
	}
	if sums[3] == 0 {
		return white
	}
	average := func(sum int) uint8 { return uint8(min(255, sum*255/sums[3])) }
	return rgb(average(sums[0]), average(sums[1]), average(sums[2]))
}
