package rating

import (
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

// Total adds the discount and the tax to the lines of some charges, by today's rule.
func Total(b *book.Book, lines []Line, terms billing.Terms) (Statement, error) {
	return TaxPrecisely.Total(b, lines, terms)
}

// Total adds the discount and the tax to the lines of some charges.
func (r TaxRule) Total(b *book.Book, lines []Line, terms billing.Terms) (Statement, error) {
	s := Statement{Terms: terms}
	for _, line := range lines {
		if err := s.add(line); err != nil {
			return s, err
		}
	}
	for _, line := range []Line{{Charge: book.DiscountLine, Quantity: terms.Discount}, {Charge: book.TaxLine, Quantity: terms.Tax}} {
		if line.Quantity.IsZero() {
			continue
		}
		s.TaxRule = r // With neither, all rules agree, and none is stored.
		if len(lines) == 0 {
			continue
		}
		var err error
		if line.Amount, err = r.Rounding(b).Round(s.Total.Number().Percent(line.Quantity)); err != nil {
			return s, err
		}
		if line.Charge == book.DiscountLine {
			line.Amount = -line.Amount
		}
		if err := s.add(line); err != nil {
			return s, err
		}
	}
	return s, nil
}

func (s *Statement) add(line Line) (err error) {
	s.Lines = append(s.Lines, line)
	s.Total, err = money.Sum(s.Total, line.Amount)
	return err
}

// Under returns the statement with its discount and tax worked out by another rule.
func (s Statement) Under(b *book.Book, rule TaxRule) (Statement, error) {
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
