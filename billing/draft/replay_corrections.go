package draft

import (
	"slices"

	"meterbook/billing/bill"
	"meterbook/billing/book"
	"meterbook/billing/rating"
)

// AddRerated adds a period to the account's totals: its bills so far, of which the last has the given statement, and
// the one that a corrected edition would add, or nil.
func (o *Outcome) AddRerated(earlier []bill.Summary, statement rating.Statement, next *bill.Bill) error {
	billed := statement.Lines
	if corrections := bill.Add(earlier).Total - statement.Total; corrections != 0 {
		billed = append(slices.Clip(billed), rating.Line{Charge: book.CorrectionLine, Amount: corrections})
	}
	for _, line := range billed {
		if err := o.Add(Part{Charge: line.Charge, Shift: Shift{Live: line.Amount, Draft: line.Amount}}); err != nil {
			return err
		}
	}
	if next == nil || len(next.Lines()) == 0 {
		return nil
	}
	o.Bills++
	if slices.ContainsFunc(earlier, func(s bill.Summary) bool { return s.Reason != "" }) {
		o.StaffCorrected++
	}
	for _, line := range next.Lines() {
		if err := o.Add(Part{Charge: line.Charge, Shift: Shift{Draft: line.Amount}}); err != nil {
			return err
		}
	}
	return nil
}

// Preview is a page of what a corrected edition would do, account by account.
type Preview struct {
	Replay            // Of this page's accounts only. It is Finished on the last page.
	Changed []Outcome // The accounts that would get a bill, or cannot be rated, in the order of their ids.
}
