package documents

import (
	"meterbook/billing/bill"
	"meterbook/billing/brand"
	"meterbook/billing/catalog"
	"meterbook/billing/invoice"
	"meterbook/billing/subscription"
	"meterbook/views/locale"
)

// BillPDF renders a bill without the operator's logo and colour.
//
// Deprecated: use Bill.
func BillPDF(l locale.Locale, books *catalog.Catalog, b bill.Bill, parties invoice.Parties) (PDF, error) {
	return Bill(l, books, brand.Brand{}, b, parties)
}

// OrderPDF renders an order without the operator's logo and colour.
//
// Deprecated: use Order.
func OrderPDF(l locale.Locale, books *catalog.Catalog, o subscription.Order, parties invoice.Parties) (PDF, error) {
	return Order(l, books, brand.Brand{}, o, parties)
}

// InvoicePDF renders an invoice without the operator's logo and colour.
//
// Deprecated: use Invoice.
func InvoicePDF(l locale.Locale, books *catalog.Catalog, v invoice.Itemized) (PDF, error) {
	return Invoice(l, books, brand.Brand{}, v)
}
