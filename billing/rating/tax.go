package rating

import (
	"fmt"
	"slices"

	"meterbook/billing"
	"meterbook/billing/book"
	"meterbook/billing/calendar"
	"meterbook/billing/money"
)

// TaxRule says how a period's discount and tax are rounded. A period keeps the rule of its first bill.
// It is stored, so the values are fixed.
type TaxRule int

const (
	// TaxAsLines is the rule of format 9: both are rounded as any other line, and so is each adjustment's tax.
	TaxAsLines TaxRule = 0
	// TaxPrecisely keeps six places on hourly and daily bills, where the book's would err the same way in every
	// period. The tax of a period's bills together is rounded once.
	TaxPrecisely TaxRule = 1
)

// Rounding returns how the rule rounds a discount or tax under a book.
func (r TaxRule) Rounding(b *book.Book) money.Rounding {
	rounding := b.Rounding
	if r == TaxPrecisely && b.Cycle != calendar.Month {
		rounding.Places = money.Places
	}
	return rounding
}

// Total returns a statement of some charge lines, with their discount and tax by the current TaxRule.
func Total(b *book.Book, lines []Line, rates billing.AccountRates) (Statement, error) {
	return TaxPrecisely.Total(b, lines, rates)
}

// Total returns a statement of some charge lines, with their discount and tax rounded by the rule.
func (r TaxRule) Total(b *book.Book, lines []Line, rates billing.AccountRates) (Statement, error) {
	s := Statement{Terms: rates}
	for _, line := range lines {
		if err := s.add(line); err != nil {
			return s, fmt.Errorf("adding the charge %s to the total: %w", line.Charge, err)
		}
	}
	rateLines := []Line{
		{Charge: book.DiscountLine, Quantity: rates.Discount},
		{Charge: book.TaxLine, Quantity: rates.Tax},
	}
	for _, line := range rateLines {
		if line.Quantity.IsZero() {
			continue
		}
		s.TaxRule = r // Without discount and tax all rules agree, so none is stored.
		if len(lines) == 0 {
			continue
		}
		var err error
		if line.Amount, err = r.Rounding(b).Round(s.Total.Number().Percent(line.Quantity)); err != nil {
			return s, fmt.Errorf("calculating the %s: %w", line.Charge, err)
		}
		if line.Charge == book.DiscountLine {
			line.Amount = -line.Amount
		}
		if err := s.add(line); err != nil {
			return s, fmt.Errorf("adding the %s to the total: %w", line.Charge, err)
		}
	}
	return s, nil
}

func (s *Statement) add(line Line) (err error) {
	s.Lines = append(s.Lines, line)
	s.Total, err = money.Sum(s.Total, line.Amount)
	return err
}

// WithTaxRule returns the statement with its discount and tax worked out by another rule.
func (s Statement) WithTaxRule(b *book.Book, rule TaxRule) (Statement, error) {
	if rule == s.TaxRule {
		return s, nil
	}
	charges := slices.DeleteFunc(slices.Clone(s.Lines), func(l Line) bool {
		return l.Charge == book.DiscountLine || l.Charge == book.TaxLine
	})
	again, err := rule.Total(b, charges, s.Terms)
	s.Lines, s.Total, s.TaxRule = again.Lines, again.Total, again.TaxRule
	return s, err
}
