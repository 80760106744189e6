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

// CheckSelfService returns the reasons why customers cannot themselves go from one plan to another. The first is
// empty for a new resource or subscription.
func CheckSelfService(b *book.Book, from, to billing.PlanID) (reasons []billing.Reason) {
	for _, id := range []billing.PlanID{from, to} {
		if plan := b.Plan(id); from != to && plan != nil && plan.Private {
			reasons = append(reasons, billing.Because(billing.PlanPrivate,
				"the plan %s is private, so only the operator can put a customer on it or take them off", id).
				About(string(id), "", ""))
		}
	}
	return reasons
}
