package documents

import (
	"strconv"
	"time"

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
}

// letterhead is the top of a document's first page.
type letterhead struct {
	kind, number string
	subject      string
	date         time.Time
	amount, note string
	parties      invoice.Parties
}

var (
	halfColumns      = []pdf.Column{{Percent: 50}, {Percent: 50}}
	leftRightColumns = []pdf.Column{{Percent: 58}, {Percent: 42, Right: true}}
	factColumns      = []pdf.Column{{Percent: 22}, {Percent: 78}}
	stepColumns      = []pdf.Column{{Percent: 32}, {Percent: 46, Right: true}, {Percent: 22, Right: true}}
)

func newLayout(l locale.Locale, c letterhead) layout {
	title := c.kind + " " + c.number
	seller := c.parties.Seller
	buyer := c.parties.Buyer
	p := layout{Document: pdf.New(title, seller.Name, c.date.In(l.Zone)), Locale: l, number: c.number}
	p.Row(leftRightColumns, pdf.Cells(pdf.Title, title, c.amount)...)
	p.Row(leftRightColumns, pdf.Cell{Text: c.subject}, pdf.Cell{Text: c.note, Style: pdf.Soft})
	p.Gap(8)
	p.Rule()
	p.Gap(6)
	parties := [][]pdf.Cell{p.party(l.T("pdf.buyer"), buyer)}
	if seller.Name != "" {
		parties = append(parties, p.party(l.T("pdf.seller"), invoice.Buyer{
			Name: seller.Name, Address: seller.Address, TaxID: seller.TaxID, Email: seller.Email,
		}))
	}
	p.Stacks(halfColumns, parties...)
	p.Gap(6)
	p.Rule()
	p.Gap(6)
	p.fact(l.T("pdf.issued"), l.Time(c.date))
	return p
}

func (p layout) party(role string, who invoice.Buyer) []pdf.Cell {
	if who.TaxID != "" {
		who.TaxID = p.T("pdf.tax_id", "id", who.TaxID)
	}
	return append([]pdf.Cell{{Text: role, Style: pdf.Soft}, {Text: who.Name, Style: pdf.Strong}},
		pdf.Cells(pdf.Plain, who.Address, string(who.Email), who.TaxID)...)
}

func (p layout) fact(label, value string) {
	if value != "" {
		p.Row(factColumns, pdf.Cell{Text: label, Style: pdf.Soft}, pdf.Cell{Text: value})
	}
}

func (p layout) steps(steps ...words.Step) {
	for _, step := range steps {
		style := pdf.Plain
		if step.Strong {
			style = pdf.Strong
		}
		p.Row(stepColumns, pdf.Cell{Text: step.Label, Style: style}, pdf.Cell{Text: step.Sum, Style: pdf.Soft},
			pdf.Cell{Text: step.Result, Style: style})
	}
}

func (p layout) finish() (PDF, error) {
	content, err := p.Finish(func(page, pages int) string {
		return words.Dotted(p.number, p.T("pdf.page", "page", strconv.Itoa(page), "pages", strconv.Itoa(pages)))
	})
	return PDF{Name: p.number + ".pdf", Content: content}, err
}
