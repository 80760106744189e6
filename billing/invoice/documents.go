package invoice

import (
	"slices"
	"time"

	"meterbook/billing/wallet"
)

// Deadline returns the due date of an invoice with payment terms, and the zero time for one that is due on receipt.
func (v Invoice) Deadline() time.Time {
	if v.PaymentDays == 0 {
		return time.Time{}
	}
	return v.DueAt
}

// SellerDetails returns the seller's name, address and tax id in the form of the buyer's.
func (p Parties) SellerDetails() Buyer {
	s := p.Seller
	return Buyer{Name: s.Name, Address: s.Address, Country: s.Country, TaxID: s.TaxID, Email: s.Email}
}

// Charges returns the invoice's bills and orders.
func (v Itemized) Charges() []Item {
	return slices.DeleteFunc(slices.Clone(v.Items), func(item Item) bool { return !item.IsCharge() })
}

// ChargesOf returns the bills or orders of a line's product, kind and span, which include all that it adds up. A line
// of usage also has the adjustments that were made before its invoice.
func (v Itemized) ChargesOf(line Line) []Item {
	return slices.DeleteFunc(v.Charges(), func(item Item) bool {
		if item.Product != line.Product {
			return true
		}
		if v.IsStatement() {
			return item.Kind != line.Kind
		}
		isOfKind := item.Kind == line.Kind || item.Kind == wallet.Adjustment && line.Kind == wallet.Bill
		return !isOfKind || item.Covers.Start.Before(line.Covers.Start) || item.Covers.End.After(line.Covers.End)
	})
}

// Number returns the number of the item's bill or order, or "" if it has neither.
func (i Item) Number() string {
	switch {
	case i.Order != 0:
		return i.Order.String()
	case i.Bill != 0:
		return i.Bill.String()
	}
	return ""
}
