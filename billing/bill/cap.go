package bill

import (
	"slices"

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

// Reconcile fits an adjustment to its period's earlier bills. Together they never come to less than nothing,
// and their tax is the rate of their sum, rounded once, so that no cent is left over after several corrections.
func (b *Bill) Reconcile(prices *book.Book, earlier []Summary) error {
	rule := b.Statement.TaxRule
	switch {
	case len(earlier) == 0:
		return nil
	case rule == rating.TaxAsLines && b.Reason == "":
		b.Cap(earlier)
		return nil
	}
	billed := Add(earlier)
	change := b.Total - b.Tax
	b.Changes = slices.DeleteFunc(b.Changes, func(l rating.Line) bool { return l.Charge == book.TaxLine })
	if excess := -(billed.Total - billed.Tax + change); excess > 0 {
		b.Changes = append(b.Changes, rating.Line{Charge: book.CorrectionLine, Amount: excess})
		change += excess
	}
	rate := b.Statement.Terms.Tax
	tax, err := rule.Rounding(prices).Round((billed.Total - billed.Tax + change).Number().Percent(rate))
	b.Tax = tax - billed.Tax
	b.Total = change + b.Tax
	if b.Tax != 0 {
		b.Changes = append(b.Changes, rating.Line{Charge: book.TaxLine, Quantity: rate, Amount: b.Tax})
	}
	return err
}
