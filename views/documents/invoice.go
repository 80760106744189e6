package documents

import (
	"meterbook/billing/brand"
	"meterbook/billing/catalog"
	"meterbook/billing/invoice"
	"meterbook/views/documents/pdf"
	"meterbook/views/locale"
	"meterbook/views/words"
)

var (
	invoiceColumns = []pdf.Column{
		{Percent: 35}, {Percent: 19, Right: true}, {Percent: 21, Right: true}, {Percent: 9, Right: true},
		{Percent: 16, Right: true},
	}
	totalColumns = []pdf.Column{{Percent: 25}, {Percent: 57, Right: true}, {Percent: 18, Right: true}}
)

type invoiceLayout struct {
	layout
	books   *catalog.Catalog
	invoice invoice.Itemized
}

// Invoice renders an invoice or a credit note as a PDF. It states what was due at its issue, so paying it changes
// nothing, and its dates are in its own time zone, whoever reads it. Only a statement needs the items.
func Invoice(l locale.Locale, books *catalog.Catalog, look brand.Brand, v invoice.Itemized) (PDF, error) {
	l = l.In(v.Location())
	header := letterhead{
		kind: words.InvoiceKind(l, v.Kind()), number: v.ID.String(), subject: l.Month(v.Month()), date: v.IssuedAt,
		amount: l.Money(v.Total(), v.Currency), note: words.InvoiceTerms(l, v.Invoice), parties: v.Parties, look: look,
	}
	if v.IsStatement() {
		header.note = statementNote(l, v.Invoice)
	}
	p := invoiceLayout{layout: newLayout(l, header), books: books, invoice: v}
	p.facts(words.InvoiceFacts(l, v.Invoice))
	if v.IsStatement() {
		p.statement()
		return p.finish()
	}
	p.lines()
	p.totals()
	if v.DueWhenIssued > 0 {
		p.Need(130)
		p.Section(l.T("invoice.payment"))
		p.Rule()
		p.Text(pdf.Plain, header.note)
		p.facts(words.TransferDetails(l, v.Parties.Seller, v.ID))
	}
	p.balance()
	return p.finish()
}

func (p invoiceLayout) facts(facts []words.InvoiceFact) {
	for _, f := range facts {
		p.fact(f.Label, f.Value)
	}
}

func (p invoiceLayout) lines() {
	p.Gap(14)
	lines := words.InvoiceLines(p.Locale, p.books, p.invoice.Invoice)
	if len(lines) == 0 {
		p.Text(pdf.Soft, p.T("invoice.no_charges"))
		return
	}
	headings := []string{
		p.T("invoice.description"), p.T("invoice.quantity"), p.T("invoice.unit_price"), p.T("line.tax"), p.T("col.amount"),
	}
	p.Table(invoiceColumns, headings, func() {
		for i, line := range lines {
			if i == 0 || line.Product != lines[i-1].Product {
				p.Gap(3)
				p.Need(56)
				p.Text(pdf.Strong, line.Product)
			}
			p.Need(42) // A line stays with its detail, which runs under the figures so that it rarely wraps.
			p.Row(invoiceColumns, pdf.Cells(pdf.Plain, line.Name, line.Quantity, line.Price, line.TaxRate, line.Amount)...)
			p.Gap(-3)
			p.Text(pdf.Small, line.Detail)
		}
	})
}

func (p invoiceLayout) totals() {
	v := p.invoice
	steps := words.InvoiceTotals(p.Locale, v.Invoice)
	if paid := v.Total() - v.DueWhenIssued; paid != 0 {
		label := p.T("invoice.paid_from_balance")
		if paid < 0 {
			label = p.T("invoice.credited")
		}
		steps = append(steps, words.Step{Label: label, Result: p.Money(-paid, v.Currency)},
			words.Step{Label: p.T("invoice.amount_due"), Result: p.Money(v.DueWhenIssued, v.Currency), Strong: true})
	}
	p.Need(stepsHeight(steps))
	p.Rule()
	p.stepsIn(totalColumns, steps)
}

func (p invoiceLayout) balance() {
	steps := words.InvoiceBalance(p.Locale, p.invoice.Invoice)
	p.Need(32 + stepsHeight(steps))
	p.Section(p.T("col.balance"))
	p.Rule()
	p.steps(steps...)
}

// stepsHeight is the room that keeps some steps on one page.
func stepsHeight(steps []words.Step) float64 { return 20 + 15*float64(len(steps)) }
