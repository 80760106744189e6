package entitlement

import (
	"meterbook/billing"
	"meterbook/billing/book"
)

// Entitled is a resource with its plan's limits and features, and its typed attributes.
type Entitled struct {
	billing.Resource
	Book *book.Book
	// Terms is the resource's plan, with the limits that were raised for its account. It is nil if the resource
	// was released on a plan that has since been removed.
	Terms  *book.Plan
	Values book.Values // The resource's attributes.
	Units  int64       // The units of the subscriptions that cover it.
}

// Choice is a plan that a resource might move to, with the reasons why it cannot, if any.
type Choice struct {
	Plan    *book.Plan // With the limits that were raised for the account.
	Reasons []billing.Reason
}
