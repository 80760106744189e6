package documents

import (
	"strconv"
	"strings"
	"time"

	"meterbook/billing/brand"
	"meterbook/billing/invoice"
	"meterbook/views/documents/pdf"
	"meterbook/views/locale"
	"meterbook/views/words"
)

// PDF is a finished document.
type PDF struct {
	Name    string // The file's name.
	Content []byte
}

// Disposition returns the Content-Disposition header that makes a browser save the file. The Content Security Policy
// would keep some browsers from showing it inline.
func (f PDF) Disposition() string { return `attachment; filename="` + f.Name + `"` }

// PDFType is the media type of a PDF.
const PDFType = "application/pdf"

// layout is a bill, order or invoice that is being rendered.
type layout struct {
	*pdf.Document
	locale.Locale
	number string
	links  brand.Links
}

// letterhead is the top of a document's first page.
type letterhead struct {
	kind, number string
	subject      string
	date         time.Time
	amount, note string
	parties      invoice.Parties
	look         brand.Brand
}

// The logo is fitted into this box, in points.
const logoWidth, logoHeight = 150, 36

var (
	halfColumns      = []pdf.Column{{Percent: 50}, {Percent: 50}}
	leftRightColumns = []pdf.Column{{Percent: 58}, {Percent: 42, Right: true}}
	factColumns      = []pdf.Column{{Percent: 22}, {Percent: 78}}
	stepColumns      = []pdf.Column{{Percent: 32}, {Percent: 46, Right: true}, {Percent: 22, Right: true}}
)

func newLayout(l locale.Locale, c letterhead) layout {
	title := c.kind + " " + c.number
	seller := c.parties.Seller
	p := layout{Document: pdf.New(title, seller.Name, c.date.In(l.Zone)), Locale: l, number: c.number, links: c.look.Links}
	p.SetAccent(c.look.AccentOrDefault().RGB())
	if logo := c.look.Logo; logo != nil {
		width, height := logo.Fit(logoWidth, logoHeight)
		p.Image(logo.Data, width, height)
		p.Gap(14)
	}
	p.Row(leftRightColumns, pdf.Cells(pdf.Title, title, c.amount)...)
	p.Row(leftRightColumns, pdf.Cell{Text: c.subject}, pdf.Cell{Text: c.note, Style: pdf.Soft})
	p.Gap(8)
	p.Rule()
	p.Gap(6)
	parties := [][]pdf.Cell{p.party(l.T("pdf.buyer"), c.parties.Buyer)}
	if seller.Name != "" {
		parties = append(parties, p.party(l.T("pdf.seller"), c.parties.SellerDetails()))
	}
	p.Stacks(halfColumns, parties...)
	p.Gap(6)
	p.Rule()
	p.Gap(6)
	return p
}

func (p layout) party(role string, who invoice.Buyer) []pdf.Cell {
	return append([]pdf.Cell{{Text: role, Style: pdf.Soft}, {Text: who.Name, Style: pdf.Strong}},
		pdf.Cells(pdf.Plain, words.Party(p.Locale, who)...)...)
}

func (p layout) fact(label, value string) {
	if value != "" {
		p.Row(factColumns, pdf.Cell{Text: label, Style: pdf.Soft}, pdf.Cell{Text: value})
	}
}

func (p layout) steps(steps ...words.Step) { p.stepsIn(stepColumns, steps) }

func (p layout) stepsIn(columns []pdf.Column, steps []words.Step) {
	for _, step := range steps {
		style := pdf.Plain
		if step.Strong {
			style = pdf.Strong
		}
		p.Row(columns, pdf.Cell{Text: step.Label, Style: style}, pdf.Cell{Text: step.Sum, Style: pdf.Soft},
			pdf.Cell{Text: step.Result, Style: style})
	}
}

func (p layout) finish() (PDF, error) {
	p.Gap(12)
	if p.links.Support != "" {
		p.Text(pdf.Small, p.T("pdf.support", "url", strings.TrimPrefix(p.links.Support, "mailto:")))
	}
	if p.links.Terms != "" {
		p.Text(pdf.Small, p.T("pdf.terms", "url", p.links.Terms))
	}
	content, err := p.Finish(func(page, pages int) string {
		return words.Dotted(p.number, p.T("pdf.page", "page", strconv.Itoa(page), "pages", strconv.Itoa(pages)))
	})
	return PDF{Name: p.number + ".pdf", Content: content}, err
}
