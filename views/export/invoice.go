package export

import (
	"io"
	"slices"

	"meterbook/billing/invoice"
	"meterbook/billing/wallet"
	"meterbook/views/sheet"
)

// InvoiceCharges writes an invoice's bills and orders, with their exact amounts, and its rounding. Together they are
// its total.
func InvoiceCharges(w io.Writer, f sheet.Format, v invoice.Itemized) error {
	zone := v.Location()
	return writeWithBOM(w, f, []column[invoice.Item]{
		{"invoice", func(invoice.Item) sheet.Cell { return sheet.Text(v.ID.String()) }},
		{"number", func(i invoice.Item) sheet.Cell { return sheet.Text(i.Number()) }},
		{"kind", func(i invoice.Item) sheet.Cell { return sheet.Text(i.Kind) }},
		{"product", func(i invoice.Item) sheet.Cell { return sheet.Text(i.Product) }},
		{"issued_at", func(i invoice.Item) sheet.Cell { return timestamp(i.At, zone) }},
		{"start", func(i invoice.Item) sheet.Cell { return timestamp(i.Covers.Start, zone) }},
		{"end", func(i invoice.Item) sheet.Cell { return timestamp(i.Covers.End, zone) }},
		{"net", func(i invoice.Item) sheet.Cell { return sheet.Number(i.Net.Number()) }},
		{"tax", func(i invoice.Item) sheet.Cell { return sheet.Number(i.Tax.Number()) }},
		{"total", func(i invoice.Item) sheet.Cell { return sheet.Number((i.Net + i.Tax).Number()) }},
		{"currency", func(invoice.Item) sheet.Cell { return sheet.Text(v.Currency) }},
	}, rowsOf(slices.DeleteFunc(slices.Clone(v.Items), func(item invoice.Item) bool {
		return !item.IsCharge() && item.Kind != wallet.Rounding
	})))
}
