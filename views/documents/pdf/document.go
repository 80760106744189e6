// Package pdf lays out rows of text on A4 pages. It chooses a font for each character, wraps lines and breaks pages,
// and knows nothing of billing.
package pdf

import (
	"cmp"
	"fmt"
	"time"

	"github.com/signintech/gopdf"
)

// The page, in points.
const (
	margin = 48.0
	width  = 595 - 2*margin
	bottom = 842 - 64.0
	gutter = 8.0
)

// Document is a PDF that is being written. It keeps its first error, which Finish returns.
type Document struct {
	file   *gopdf.GoPdf
	loaded map[*font]bool
	glyphs map[glyphKey]glyph
	y      float64
	accent colour
	// repeat starts each new page, while a table with headings runs.
	repeat func()
	err    error
}

// New starts a document. The date is that of its subject, so the same facts give the same file.
func New(title, author string, date time.Time) *Document {
	d := &Document{file: new(gopdf.GoPdf), loaded: map[*font]bool{}, glyphs: map[glyphKey]glyph{}, accent: ink}
	d.file.Start(gopdf.Config{PageSize: *gopdf.PageSizeA4})
	d.file.SetInfo(gopdf.PdfInfo{Title: title, Author: author, Producer: "Meterbook", CreationDate: date})
	d.newPage()
	return d
}

// SetAccent sets the colour of the titles and headings that follow.
func (d *Document) SetAccent(r, g, b uint8) { d.accent = colour{r, g, b} }

func (d *Document) check(err error) { d.err = cmp.Or(d.err, err) }

func (d *Document) newPage() {
	d.file.AddPage()
	d.y = margin
	if d.repeat != nil {
		d.repeat()
	}
}

// Need starts a new page unless the given height is left on this one.
func (d *Document) Need(points float64) {
	if d.y+points > bottom {
		d.newPage()
	}
}

// Gap adds vertical space.
func (d *Document) Gap(points float64) { d.y += points }

// Rule draws a line across the page.
func (d *Document) Rule() {
	d.file.SetStrokeColor(0xd0, 0xd0, 0xcc)
	d.file.SetLineWidth(0.5)
	d.file.Line(margin, d.y+3, margin+width, d.y+3)
	d.y += 6
}

// Text writes a paragraph. An empty one takes no room.
func (d *Document) Text(style Style, text string) {
	d.Row([]Column{{Percent: 100}}, Cell{Text: text, Style: style})
}

// Section starts a part of the document, where there is room for its first rows.
func (d *Document) Section(title string) {
	d.Gap(16)
	d.Need(72)
	d.Text(Heading, title)
}

// Table writes column headings and then the rows, and repeats the headings on each new page.
func (d *Document) Table(columns []Column, headings []string, rows func()) {
	head := func() {
		d.Row(columns, Cells(Soft, headings...)...)
		d.Rule()
	}
	d.Need(48)
	head()
	d.repeat = head
	rows()
	d.repeat = nil
}

// Finish writes a footer on each page, and returns the file.
func (d *Document) Finish(footer func(page, pages int) string) ([]byte, error) {
	pages := d.file.GetNumberOfPages()
	for page := 1; page <= pages; page++ {
		d.check(d.file.SetPage(page))
		d.draw(d.shape(footer(page, pages), false), Small, margin, bottom+32)
	}
	if d.err != nil {
		return nil, fmt.Errorf("rendering a PDF: %w", d.err)
	}
	return d.file.GetBytesPdfReturnErr()
}
