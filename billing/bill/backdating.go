package bill

import (
	"slices"

	"meterbook/billing"
	"meterbook/billing/book"
	"meterbook/billing/calendar"
	"meterbook/billing/money"
	"meterbook/billing/rating"
)

// Backdating is what is billed because a resource began earlier than was recorded.
type Backdating struct {
	Span    calendar.Period // From the new start to the old one.
	Phases  billing.History // Its plans in that time.
	Periods []BackBilled    // Those whose total changes.
	Lines   []BackBilledLine
	Total   money.Amount // With discounts and tax.
}

// BackBilled is a period's total without and with the earlier start.
type BackBilled struct {
	Period        calendar.Period
	Before, After money.Amount
}

// BackBilledLine is how much one charge, the discount or the tax changes in all the periods together.
type BackBilledLine struct {
	rating.Line
	Book *book.Book // A version that has the charge.
}

// Add adds a period, as it is rated without and with the earlier start.
func (b *Backdating) Add(version *book.Book, before, after rating.Statement) (err error) {
	if before.Total != after.Total {
		b.Periods = append(b.Periods, BackBilled{Period: after.Period, Before: before.Total, After: after.Total})
	}
	for _, change := range rating.Difference(before, after) {
		i := slices.IndexFunc(b.Lines, func(l BackBilledLine) bool { return l.Charge == change.Charge })
		if i < 0 {
			i = len(b.Lines)
			b.Lines = append(b.Lines, BackBilledLine{Line: rating.Line{Charge: change.Charge}, Book: version})
		}
		line := &b.Lines[i]
		if version.Charge(change.Charge) != nil { // That of a discount or tax is a rate.
			line.Quantity = line.Quantity.Add(change.Quantity)
		}
		if line.Amount, err = money.Sum(line.Amount, change.Amount); err != nil {
			return err
		}
	}
	b.Total, err = money.Sum(b.Total, after.Total, -before.Total)
	return err
}
