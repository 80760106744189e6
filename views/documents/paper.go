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
	Name    string // Of its file.
	Content []byte
}

// Disposition is the header that has a browser save the file under its name. The pages'
// content policy would keep some browsers from showing it in place.
func (f PDF) Disposition() string { return `attachment; filename="` + f.Name + `"` }

// PDFType is its media type.
const PDFType = "application/pdf"

// paper is a bill, order or invoice that is being written.
type paper struct {
	*pdf.Document
	locale.Locale
	number string
}

// cover is the top of a first page.
type cover struct {
	kind, number string
	subject      string
	date         time.Time
	amount, note string
	parties      invoice.Parties
}

var (
	halves      = []pdf.Column{{Percent: 50}, {Percent: 50}}
	apart       = []pdf.Column{{Percent: 58}, {Percent: 42, Right: true}}
	factColumns = []pdf.Column{{Percent: 22}, {Percent: 78}}
	stepColumns = []pdf.Column{{Percent: 32}, {Percent: 46, Right: true}, {Percent: 22, Right: true}}
)

func newPaper(l locale.Locale, c cover) paper {
	title, seller, buyer := c.kind+" "+c.number, c.parties.Seller, c.parties.Buyer
	p := paper{Document: pdf.New(title, seller.Name, c.date.In(l.Zone)), Locale: l, number: c.number}
	p.Row(apart, pdf.Cells(pdf.Title, title, c.amount)...)
	p.Row(apart, pdf.Cell{Text: c.subject}, pdf.Cell{Text: c.note, Style: pdf.Soft})
	p.Gap(8)
	p.Rule()
	p.Gap(6)
	parties := [][]pdf.Cell{p.party(l.T("pdf.buyer"), buyer)}
	if seller.Name != "" {
		parties = append(parties, p.party(l.T("pdf.seller"), invoice.Buyer{Name: seller.Name, Address: seller.Address, TaxID: seller.TaxID, Email: seller.Email}))
	}
	p.Stacks(halves, parties...)
	p.Gap(6)
	p.Rule()
	p.Gap(6)
	p.fact(l.T("pdf.issued"), l.Time(c.date))
	return p
}

func (p paper) party(role string, who invoice.Buyer) []pdf.Cell {
	if who.TaxID != "" {
		who.TaxID = p.T("pdf.tax_id", "id", who.TaxID)
	}
	return append([]pdf.Cell{{Text: role, Style: pdf.Soft}, {Text: who.Name, Style: pdf.Strong}}, pdf.Cells(pdf.Plain, who.Address, string(who.Email), who.TaxID)...)
}

func (p paper) fact(label, value string) {
	if value != "" {
		p.Row(factColumns, pdf.Cell{Text: label, Style: pdf.Soft}, pdf.Cell{Text: value})
	}
}

func (p paper) steps(steps ...words.Step) {
	for _, step := range steps {
		style := pdf.Plain
		if step.Strong {
			style = pdf.Strong
		}
		p.Row(stepColumns, pdf.Cell{Text: step.Label, Style: style}, pdf.Cell{Text: step.Sum, Style: pdf.Soft}, pdf.Cell{Text: step.Result, Style: style})
	}
}

func (p paper) finish() (PDF, error) {
	content, err := p.Finish(func(page, pages int) string {
		return words.Dotted(p.number, p.T("pdf.page", "page", strconv.Itoa(page), "pages", strconv.Itoa(pages)))
	})
	return PDF{Name: p.number + ".pdf", Content: content}, err
}
