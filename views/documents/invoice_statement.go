package documents

import (
	"cmp"
	"slices"

	"meterbook/billing/invoice"
	"meterbook/views/documents/pdf"
	"meterbook/views/locale"
	"meterbook/views/words"
)

var itemColumns = []pdf.Column{
	{Percent: 9}, {Percent: 13}, {Percent: 36}, {Percent: 15, Right: true}, {Percent: 12, Right: true},
	{Percent: 15, Right: true},
}

func statementNote(l locale.Locale, v invoice.Invoice) string {
	if v.Total() < 0 {
		return l.T("invoice.note_returned")
	}
	return l.T("invoice.note")
}

// statement writes what an invoice of format 9 has always shown: exact sums by product, and every bill and order.
func (p invoiceLayout) statement() {
	v := p.invoice
	p.Section(p.T("pdf.charges"))
	p.Rule()
	for _, line := range words.InvoiceLines(p.Locale, p.books, v.Invoice) {
		p.steps(words.Step{Label: line.Product, Sum: line.Name, Result: line.Amount})
	}
	if !v.HasCharges() {
		p.Text(pdf.Soft, p.T("invoice.no_charges"))
	}
	p.Rule()
	p.steps(words.InvoiceTotals(p.Locale, v.Invoice)...)
	if len(v.Taxes) > 0 {
		p.Text(pdf.Small, p.T("invoice.tax_note"))
	}
	p.balance()
	if v.Closing < 0 {
		p.Text(pdf.Plain, p.T("invoice.owed", "amount", p.Money(-v.Closing, v.Currency)))
		if transfer := v.Parties.Seller.Transfer; transfer != "" {
			p.fact(p.T("top_up.transfer"), transfer)
			p.fact(p.T("top_up.reference"), string(v.Account))
		}
	}
	p.items()
}

// items lists the other movements of money, and then every bill and order by product.
func (p invoiceLayout) items() {
	var charges, others []invoice.Item
	for _, item := range p.invoice.Items {
		if item.IsCharge() {
			charges = append(charges, item)
		} else {
			others = append(others, item)
		}
	}
	if len(others) > 0 {
		p.Section(p.T("invoice.money"))
		p.movements(others)
	}
	if len(charges) > 0 {
		slices.SortStableFunc(charges, func(a, b invoice.Item) int {
			return cmp.Or(cmp.Compare(a.Product, b.Product), a.At.Compare(b.At))
		})
		p.Section(p.T("invoice.items"))
		headings := []string{
			p.T("col.date"), p.T("invoice.number"), p.T("col.period"), p.T("invoice.net"),
			p.T("line.tax"), p.T("col.total"),
		}
		p.Table(itemColumns, headings, func() {
			for i, item := range charges {
				if i == 0 || item.Product != charges[i-1].Product {
					p.Gap(3)
					p.Need(40)
					p.Text(pdf.Strong, p.Name(p.books.Version(item.Product, item.Version).Name))
				}
				p.charge(item)
			}
		})
	}
}

func (p invoiceLayout) movements(items []invoice.Item) {
	columns := []pdf.Column{itemColumns[0], {Percent: 61}, {Percent: 30, Right: true}}
	p.Table(columns, []string{p.T("col.date"), p.T("col.type"), p.T("col.amount")}, func() {
		for _, item := range items {
			p.Row(columns, pdf.Cells(pdf.Plain,
				p.Day(item.At), locale.Word(p.Locale, "entry", item.Kind), p.Signed(item.Amount, p.invoice.Currency))...)
		}
	})
}

func (p invoiceLayout) charge(item invoice.Item) {
	b := p.books.Version(item.Product, item.Version).Book
	p.Row(itemColumns, pdf.Cells(pdf.Fine, p.Day(item.At), item.Number(), words.ChargeSpan(p.Locale, b, item),
		p.Billed(item.Net, b), p.Billed(item.Tax, b), p.Billed(item.Net+item.Tax, b))...)
}
