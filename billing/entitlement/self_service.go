package entitlement

import (
	"meterbook/billing"
	"meterbook/billing/book"
)

// CheckCreateOrRelease refuses a customer who wants to create or release a resource that only the operator may.
func CheckCreateOrRelease(b *book.Book, byCustomer bool) error {
	if b.SelfService || !byCustomer {
		return nil
	}
	return billing.Refuse(billing.Because(billing.NotSelfService,
		"only the operator creates and releases the resources of %s", b.Product))
}
