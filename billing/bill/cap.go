package bill

import (
	"fmt"
	"slices"

	"meterbook/billing/book"
	"meterbook/billing/rating"
)

// Add returns a summary that has only the total, tax and unpaid amounts of some bills together.
func Add(bills []Summary) (sum Summary) {
	for _, s := range bills {
		sum.Total += s.Total
		sum.Tax += s.Tax
		sum.Unpaid += s.Unpaid
	}
	return sum
}

// Cap keeps an adjustment from refunding more than the period's earlier bills charged. That could happen if a
// correction has refunded the same usage already.
func (b *Bill) Cap(earlier []Summary) {
	billed := Add(earlier)
	excess := -billed.Total - b.Total
	tax := -billed.Tax - b.Tax
	if excess <= 0 {
		return
	}
	b.Changes = append(b.Changes, rating.Line{Charge: book.CorrectionLine, Amount: excess - tax})
	if tax != 0 {
		b.Changes = append(b.Changes, rating.Line{Charge: book.TaxLine, Quantity: b.Statement.Terms.Tax, Amount: tax})
	}
	b.Total = -billed.Total
	b.Tax = -billed.Tax
}

// Reconcile makes an adjustment consistent with the period's earlier bills. Their sum never goes below zero, and
// their tax is calculated on that sum and rounded once, so that no cent is left over after several corrections.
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
	if err != nil {
		return fmt.Errorf("calculating the tax on the period's bills: %w", err)
	}
	b.Tax = tax - billed.Tax
	b.Total = change + b.Tax
	if b.Tax != 0 {
		b.Changes = append(b.Changes, rating.Line{Charge: book.TaxLine, Quantity: rate, Amount: b.Tax})
	}
	return nil
}
