package documents

import (
	"time"

	"meterbook/billing/catalog"
	"meterbook/billing/invoice"
	"meterbook/billing/money"
	"meterbook/billing/wallet"
	"meterbook/views/documents/pdf"
	"meterbook/views/locale"
	"meterbook/views/words"
)

type invoiceLayout struct {
	layout
	books   *catalog.Catalog
	invoice invoice.Itemized
	column  locale.Column
}

// InvoicePDF renders a month's charges and balance, and then each bill and order. Its times are in the invoice's own
// time zone, whoever reads it.
func InvoicePDF(l locale.Locale, books *catalog.Catalog, v invoice.Itemized) (PDF, error) {
	l = l.In(v.Location())
	note := l.T("invoice.note")
	if v.Total() < 0 {
		note = l.T("invoice.note_returned")
	}
	p := invoiceLayout{books: books, invoice: v, column: invoiceColumn(v).In(l), layout: newLayout(l, letterhead{
		kind: l.T("invoice.one"), number: v.ID.String(), subject: l.Month(v.Month()),
		date: v.IssuedAt, amount: l.Money(v.Total(), v.Currency), note: note, parties: v.Parties,
	})}
	p.fact(l.T("col.period"), l.Zoned(l.Date(v.Period.Start)+" – "+l.Date(v.Period.End.Add(-time.Second)), v.Period.Start))
	p.fact(l.T("col.account"), string(v.Account))
	p.fact(l.T("customer.currency"), string(v.Currency))
	p.charges()
	p.balance()
	p.values()
	p.items()
	return p.finish()
}

// invoiceColumn aligns the decimal points of the amounts on the first page.
func invoiceColumn(v invoice.Itemized) locale.Column {
	sums := []money.Amount{v.Opening, v.Closing, v.Net, v.Total()}
	for _, line := range v.Lines {
		sums = append(sums, line.Net)
	}
	return locale.NewColumn(v.Currency, sums, func(a money.Amount) []money.Amount { return []money.Amount{a} })
}

func (p invoiceLayout) amount(a money.Amount) string { return p.column.Money(a) }

func (p invoiceLayout) charges() {
	v := p.invoice
	p.Section(p.T("pdf.charges"))
	p.Rule()
	for _, line := range v.Lines {
		product := p.Name(p.books.Version(line.Product, line.Version).Name)
		p.steps(words.Step{
			Label: product, Sum: p.N("invoice.count."+string(line.Kind), line.Count), Result: p.amount(line.Net),
		})
	}
	if len(v.Lines) == 0 {
		p.Text(pdf.Soft, p.T("invoice.no_charges"))
	}
	p.Rule()
	p.steps(words.Step{Label: p.T("invoice.net"), Result: p.amount(v.Net)})
	for _, tax := range v.Taxes {
		sum := p.T("invoice.tax_on", "rate", p.Exactly(tax.Rate), "amount", p.amount(tax.Net))
		if tax.Refund {
			sum = p.T("invoice.tax_returned")
		}
		p.steps(words.Step{Label: p.T("line.tax"), Sum: sum, Result: p.amount(tax.Amount)})
	}
	if len(v.Taxes) == 0 {
		p.steps(words.Step{Label: p.T("line.tax"), Result: p.amount(0)})
	}
	p.steps(words.Step{Label: p.T("col.total"), Result: p.amount(v.Total()), Strong: true})
	if len(v.Taxes) > 0 {
		p.Text(pdf.Small, p.T("invoice.tax_note"))
	}
}

func (p invoiceLayout) movement(kind wallet.Kind) string { return locale.Word(p.Locale, "entry", kind) }

func (p invoiceLayout) balance() {
	v := p.invoice
	p.Section(p.T("col.balance"))
	p.Rule()
	p.steps(words.Step{Label: p.T("invoice.opening"), Result: p.amount(v.Opening)})
	for _, m := range v.Movements {
		p.steps(words.Step{Label: p.movement(m.Kind), Result: p.column.Signed(m.Amount)})
	}
	p.steps(words.Step{Label: p.T("invoice.charged"), Result: p.column.Signed(-v.Total())})
	p.Rule()
	p.steps(words.Step{Label: p.T("invoice.closing"), Result: p.amount(v.Closing), Strong: true})
	if v.Closing < 0 {
		p.Text(pdf.Plain, p.T("invoice.owed", "amount", p.Money(-v.Closing, v.Currency)))
		if transfer := v.Parties.Seller.Transfer; transfer != "" {
			p.fact(p.T("top_up.transfer"), transfer)
			p.fact(p.T("top_up.reference"), string(v.Account))
		}
	}
}
