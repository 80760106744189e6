package bill

import (
	"meterbook/billing"
	"meterbook/billing/book"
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
}
