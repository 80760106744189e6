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

type invoicePaper struct {
	paper
	books   *catalog.Catalog
	invoice invoice.Itemized
}

// InvoicePDF writes a month's charges and balance, and then each bill and order.
// Its times are in its own zone, whoever reads it.
func InvoicePDF(l locale.Locale, books *catalog.Catalog, v invoice.Itemized) (PDF, error) {
	l = l.In(v.Location())
	p := invoicePaper{books: books, invoice: v, paper: newPaper(l, cover{
		kind: l.T("invoice.one"), number: v.ID.String(), subject: l.Month(v.Month()),
		date: v.IssuedAt, amount: l.Money(v.Total(), v.Currency), note: l.T("invoice.note"), parties: v.Parties,
	})}
	p.fact(l.T("col.period"), l.Zoned(l.Date(v.Period.Start)+" – "+l.Date(v.Period.End.Add(-time.Second)), v.Period.Start))
	p.fact(l.T("col.account"), string(v.Account))
	p.fact(l.T("customer.currency"), string(v.Currency))
	p.charges()
	p.balance()
	p.items()
	return p.finish()
}

func (p invoicePaper) amount(a money.Amount) string { return p.Money(a, p.invoice.Currency) }

func (p invoicePaper) charges() {
	v := p.invoice
	p.Section(p.T("pdf.charges"))
	p.Rule()
	for _, line := range v.Lines {
		product := p.Name(p.books.Version(line.Product, line.Version).Name)
		p.steps(words.Step{Label: product, Sum: p.N("invoice.count."+string(line.Kind), line.Count), Result: p.amount(line.Net)})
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

func (p invoicePaper) movement(kind wallet.Kind) string { return locale.Word(p.Locale, "entry", kind) }

func (p invoicePaper) balance() {
	v := p.invoice
	p.Section(p.T("col.balance"))
	p.Rule()
	p.steps(words.Step{Label: p.T("invoice.opening"), Result: p.amount(v.Opening)})
	for _, m := range v.Movements {
		p.steps(words.Step{Label: p.movement(m.Kind), Result: p.Signed(m.Amount, v.Currency)})
	}
	p.steps(words.Step{Label: p.T("invoice.charged"), Result: p.Signed(-v.Total(), v.Currency)})
	p.Rule()
	p.steps(words.Step{Label: p.T("invoice.closing"), Result: p.amount(v.Closing), Strong: true})
	if v.Closing < 0 {
		p.Text(pdf.Plain, p.T("invoice.owed", "amount", p.amount(-v.Closing)))
		if transfer := v.Parties.Seller.Transfer; transfer != "" {
			p.fact(p.T("top_up.transfer"), transfer)
			p.fact(p.T("top_up.reference"), string(v.Account))
		}
	}
}
