// Package bill defines issued bills, and decides when a period needs an adjustment.
package bill

import (
	"fmt"
	"slices"
	"time"

	"meterbook/billing"
	"meterbook/billing/book"
	"meterbook/billing/calendar"
	"meterbook/billing/money"
	"meterbook/billing/rating"
)

// Kind distinguishes a period's first bill from its adjustments.
type Kind string

// The kinds of bill.
const (
	Usage      Kind = "usage"
	Adjustment Kind = "adjustment"
)

// Status says whether a bill has been paid in full.
type Status string

// The states of a bill.
const (
	Paid   Status = "paid"
	Unpaid Status = "unpaid"
)

// Summary is a bill without its lines.
type Summary struct {
	ID       billing.BillID
	Account  billing.AccountID
	Product  billing.ProductID
	Version  billing.Version
	Period   calendar.Period
	Revision int            // 0 for the period's first bill.
	Adjusts  billing.BillID // The period's first bill, on an adjustment.
	Total    money.Amount
	Tax      money.Amount
	Unpaid   money.Amount
	IssuedAt time.Time
	Reason   string // Why an admin corrected it.
	// ReratedBy is the corrected edition of the price book that caused the bill, if one did.
	ReratedBy billing.Version
}

// Kind returns Usage for a period's first bill, and Adjustment for any later one.
func (s Summary) Kind() Kind {
	if s.Revision == 0 {
		return Usage
	}
	return Adjustment
}

// Status returns Unpaid while any part of the bill is unpaid.
func (s Summary) Status() Status {
	if s.Unpaid > 0 {
		return Unpaid
	}
	return Paid
}

// Bill is what one account owes for one product and period. It is never edited.
type Bill struct {
	Summary
	Statement rating.Statement // The whole period, as it was rated then.
	Changes   []rating.Line    // On an adjustment, the difference from the period's previous statement.
	Basis     Basis
	// ExpiredCredit is the part of the total that expired credit paid or got back, and so did not
	// move the balance. It comes from the ledger, and is set only on a bill that is read by its id.
	ExpiredCredit money.Amount
}

// Lines returns the lines that add up to the bill's total. On an adjustment those are its changes.
func (b Bill) Lines() []rating.Line {
	if b.Kind() == Usage {
		return b.Statement.Lines
	}
	return b.Changes
}

// Basis is the last event, plan change, void and order that a bill's rating took into account, so that it can be rated
// again from the same facts.
type Basis struct {
	Event billing.EventSeq `json:"event"`
	Phase int64            `json:"phase"`
	Void  int64            `json:"void,omitempty"`
	Order billing.OrderID  `json:"order,omitempty"` // Set only if the book uses billing months.
	// Correction is the product's newest corrected edition at the time, of whichever version.
	Correction billing.Version `json:"correction,omitempty"`
}

// adjustmentGap lets a trickle of late events share one adjustment, and still
// has each billed within the hour.
const adjustmentGap = 30 * time.Minute

// NextAdjustment is the earliest time at which the period's next adjustment may be issued.
func (s Summary) NextAdjustment() time.Time { return s.IssuedAt.Add(adjustmentGap) }

// Next returns the bill for a fresh rating of a period, and whether there is anything to bill. Latest is the
// period's latest bill, or nil if it has none.
func Next(latest *Bill, statement rating.Statement) (Bill, bool) {
	next := Bill{Summary: Summary{Period: statement.Period, Total: statement.Total}, Statement: statement}
	if latest != nil {
		next.follow(latest)
		next.Changes = rating.Difference(latest.Statement, statement)
		next.Total -= latest.Statement.Total
	}
	next.Tax = rating.AmountOf(next.Lines(), book.TaxLine)
	return next, len(next.Lines()) > 0
}

// Correct returns an admin's adjustment of a period by an amount before tax. The period's rated usage stays as it
// is.
func Correct(b *book.Book, latest *Bill, amount money.Amount, reason string) (Bill, error) {
	lines := []rating.Line{{Charge: book.CorrectionLine, Amount: amount}}
	correction, err := latest.Statement.TaxRule.Total(b, lines, billing.AccountRates{Tax: latest.Statement.Terms.Tax})
	next := Bill{Summary: latest.Summary, Statement: latest.Statement, Changes: correction.Lines, Basis: latest.Basis}
	next.follow(latest)
	next.Total = correction.Total
	next.Tax = rating.AmountOf(correction.Lines, book.TaxLine)
	next.Reason = reason
	next.ReratedBy = 0
	if err != nil {
		return next, fmt.Errorf("adding tax to the correction: %w", err)
	}
	return next, nil
}

// follow makes the bill the next revision of a period.
func (b *Bill) follow(latest *Bill) {
	b.Revision = latest.Revision + 1
	b.Adjusts = latest.Adjusts
	if latest.Kind() == Usage {
		b.Adjusts = latest.ID
	}
}

// Filter selects among an account's bills. A zero field matches every bill.
type Filter struct {
	Product  billing.ProductID
	Plan     billing.PlanID
	Resource billing.ResourceID
	Span     calendar.Period // Matches the bills whose periods overlap it.
	Status   Status
}

// Parts divides the bill's total by resource, plan and charge. Previous is the
// statement before an adjustment.
func (b Bill) Parts(previous rating.Statement) []rating.Part {
	if b.Reason != "" {
		return rating.Statement{Lines: b.Changes}.Parts()
	}
	parts := b.Statement.Parts()
	if b.Kind() == Usage {
		return parts
	}
	indexes := map[rating.Part]int{}
	for i, part := range parts {
		part.Amount = 0
		indexes[part] = i
	}
	for _, part := range previous.Parts() {
		amount := part.Amount
		part.Amount = 0
		i, kept := indexes[part]
		if !kept {
			i = len(parts)
			parts = append(parts, part)
		}
		parts[i].Amount -= amount
	}
	capped := rating.Part{Charge: book.CorrectionLine, Amount: b.Total - b.Statement.Total + previous.Total}
	return slices.DeleteFunc(append(parts, capped), func(p rating.Part) bool { return p.Amount == 0 })
}

// Sum is the count and the totals of some bills.
type Sum struct {
	Bills  int64
	Total  money.Amount
	Unpaid money.Amount
}

// Spend is what a product cost in a period.
type Spend struct {
	Product billing.ProductID
	Period  calendar.Period
	Amount  money.Amount
	OneOff  money.Amount // How much of the period's cost is not expected to recur, and so is left out of forecasts.
}
