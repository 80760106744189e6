package bill

import (
	"meterbook/billing/book"
	"meterbook/billing/rating"
)

// Add adds up some bills, with their tax.
func Add(bills []Summary) (sum Summary) {
	for _, s := range bills {
		sum.Total, sum.Tax, sum.Unpaid = sum.Total+s.Total, sum.Tax+s.Tax, sum.Unpaid+s.Unpaid
	}
	return sum
}

// Cap keeps an adjustment from returning more than its period's earlier bills
// took, as it would if a correction had returned that usage already.
func (b *Bill) Cap(earlier []Summary) {
	billed := Add(earlier)
	excess, tax := -billed.Total-b.Total, -billed.Tax-b.Tax
	if excess <= 0 {
		return
	}
	b.Changes = append(b.Changes, rating.Line{Charge: book.CorrectionLine, Amount: excess - tax})
	if tax != 0 {
		b.Changes = append(b.Changes, rating.Line{Charge: book.TaxLine, Quantity: b.Statement.Terms.Tax, Amount: tax})
	}
	b.Total, b.Tax = -billed.Total, -billed.Tax
}
