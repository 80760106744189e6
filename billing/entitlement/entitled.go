package entitlement

import (
	"meterbook/billing"
	"meterbook/billing/book"
)

// Entitled is a resource, with what its plan lets it do.
type Entitled struct {
	billing.Resource
	Book   *book.Book
	Terms  *book.Plan // As For returns it. Nil if it was released on a plan that has been removed.
	Values book.Values
}

// Choice is a plan that a resource could move to, unless there are reasons against it.
type Choice struct {
	Plan    *book.Plan // As For returns it.
	Reasons []billing.Reason
}
