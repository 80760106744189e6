package entitlement

import (
	"meterbook/billing"
	"meterbook/billing/book"
	"meterbook/billing/exact"
	"meterbook/billing/formula"
)

// Raisable lists the limits of a book's plans that can be raised for an account,
// each at the plan's own value. What a plan forbids is at zero.
func Raisable(b *book.Book) (limits []billing.RaisedLimit) {
	for _, plan := range b.Plans {
		add := func(name string, value exact.Number) {
			limits = append(limits, billing.RaisedLimit{Product: b.Product, Plan: plan.ID, Name: name, Value: value})
		}
		if plan.MaxResources != nil {
			add(billing.MaxResourcesLimit, exact.Int(*plan.MaxResources))
		}
		for _, limit := range plan.Limits {
			if limit.Value.Type == formula.Number || !limit.Value.Bool {
				add(limit.Attribute, limit.Value.Number)
			}
		}
	}
	return limits
}
