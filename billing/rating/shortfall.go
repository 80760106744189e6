package rating

import (
	"slices"

	"meterbook/billing"
	"meterbook/billing/book"
	"meterbook/billing/calendar"
	"meterbook/billing/money"
)

// The line of a commitment's shortfall has the first id. A book may have a charge of that name, and then it has the
// second, which no charge can have.
const (
	commitmentLine          billing.ChargeID = "commitment"
	alternateCommitmentLine billing.ChargeID = "commitment shortfall"
)

// ShortfallLine returns the id of the line that has a commitment's shortfall, on a bill under a book.
func ShortfallLine(b *book.Book) billing.ChargeID {
	if b.Charge(commitmentLine) != nil {
		return alternateCommitmentLine
	}
	return commitmentLine
}

// IsShortfallLine reports whether a line that is not one of a book's charges is a commitment's shortfall.
func IsShortfallLine(id billing.ChargeID) bool {
	return id == commitmentLine || id == alternateCommitmentLine
}

// Shortfall is the working of a commitment's line. Its amounts are after discount and before tax, with corrections.
// Bills store it as JSON, so the names of its fields are fixed.
type Shortfall struct {
	Commitment     billing.CommitmentID `json:"commitment"`
	Span           calendar.Period      `json:"span"`
	Committed      money.Amount         `json:"committed"`
	EarlierPeriods money.Amount         `json:"earlier_periods"`
	LastPeriod     money.Amount         `json:"last_period"`
}

// Amount is what the span's usage lacks of the commitment.
func (s Shortfall) Amount() money.Amount { return s.Committed - s.EarlierPeriods - s.LastPeriod }

// BeforeTax returns the statement's total without its tax.
func (s Statement) BeforeTax() money.Amount { return s.Total - AmountOf(s.Lines, book.TaxLine) }

// WithShortfall returns the statement with another shortfall, or with none for nil. The line comes between the
// discount and the tax, which is worked out again.
func (s Statement) WithShortfall(b *book.Book, shortfall *Shortfall) (Statement, error) {
	if s.Shortfall == nil && shortfall == nil {
		return s, nil
	}
	id := ShortfallLine(b)
	lines := slices.DeleteFunc(slices.Clone(s.Lines), func(l Line) bool { return l.Charge == id || l.Charge == book.TaxLine })
	if shortfall != nil {
		lines = append(lines, Line{Charge: id, Amount: shortfall.Amount()})
	}
	taxed, err := s.TaxRule.Total(b, lines, billing.AccountRates{Tax: s.Terms.Tax})
	s.Lines, s.Total, s.Shortfall = taxed.Lines, taxed.Total, shortfall
	return s, err
}
