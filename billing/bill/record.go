package bill

import (
	"slices"
	"time"

	"meterbook/billing"
	"meterbook/billing/book"
	"meterbook/billing/exact"
	"meterbook/billing/rating"
)

// Record is a stored event, with what it contributed to its period's bill.
type Record struct {
	billing.Record
	rating.Explanation
	Book    *book.Book // The version that prices it.
	Usage   rating.Usage
	Account billing.AccountID
	Bill    billing.BillID // Zero while no bill has taken it into account.
	// Estimated says that the record has no bill yet, so it is explained by its period's cost so far.
	Estimated bool
	// CarriedFrom is the real time of a record from before an export's range, which is included because its level
	// still holds.
	CarriedFrom time.Time
	// VoidedLater is set in a bill's own list, on a voided record that this bill still counted.
	VoidedLater bool
}

// Price returns the record's share of its bill or of the estimate, and whether it has one.
func (r Record) Price() (cost exact.Number, known bool) {
	cost, known = r.Cost()
	return cost, known && (r.Bill != 0 || r.Estimated)
}

// CountsToward reports whether a meter counted the record for a charge.
func (r Record) CountsToward(c *book.Charge, m *book.Meter) bool {
	if r.Usage.Kind == nil || r.Usage.Kind != m.Event || !slices.Contains(c.Meters, m) {
		return false
	}
	// A level holds whatever the plan was when it was set.
	if plan := r.Book.Plan(r.Plan); !m.IsLevel() && (plan == nil || !plan.Has(c)) {
		return false
	}
	if m.When == nil {
		return true
	}
	met, err := m.When.Eval(r.Usage.Values)
	return err == nil && met.Bool
}
