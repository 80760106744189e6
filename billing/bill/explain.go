package bill

import (
	"meterbook/billing"
	"meterbook/billing/book"
	"meterbook/billing/rating"
)

// Explain returns a stored event with what it contributed to its period's bill. An event that came after the bill was
// rated is explained without a cost.
func Explain(b *book.Book, on Bill, r rating.Resource, record billing.Record) Record {
	explained := Record{Record: record, Book: b, Account: on.Account}
	if record.Seq > on.Basis.Event {
		on = Bill{}
	}
	u, err := rating.Read(b, record.Event)
	if err != nil { // Only a voided event can be one that its version of the book does not read.
		return explained
	}
	explained.Bill = on.ID
	explained.Usage = u
	explained.Explanation = rating.Explain(b, on.Statement, r, u)
	return explained
}
