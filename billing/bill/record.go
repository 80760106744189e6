package bill

import (
	"time"

	"meterbook/billing"
	"meterbook/billing/book"
	"meterbook/billing/exact"
	"meterbook/billing/rating"
)

// Record is a stored event, with what it did on its period's bill.
type Record struct {
	billing.Record
	rating.Explanation
	Book    *book.Book // The version that prices it.
	Usage   rating.Usage
	Account billing.AccountID
	Bill    billing.BillID // Zero while no bill has taken it into account.
	// Estimated says that it is explained by what its period has cost so far, for want of a bill.
	Estimated bool
	// CarriedFrom is set on a record from before an export, which is there for the level that it left.
	CarriedFrom time.Time
}

// Price is the record's share of its bill, or of the estimate, if it has one.
func (r Record) Price() (cost exact.Number, known bool) {
	cost, known = r.Cost()
	return cost, known && (r.Bill != 0 || r.Estimated)
}
