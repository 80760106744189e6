package entitlement

import (
	"meterbook/billing"
	"meterbook/billing/catalog"
)

// CheckBackdated refuses a resource with a start in the past if an earlier version could not bill it on that
// version's default plan.
func CheckBackdated(earlier []*catalog.Edition, r billing.Resource) error {
	for _, e := range earlier {
		if !HasRegion(e.Book, r.Region) {
			return billing.Invalidf("subject", "is in the region %s, which has no prices at that time", r.Region)
		}
		values, err := e.Attributes.Resolve("attributes.", r.Attributes)
		if err != nil {
			return err
		}
		// No subscription can have covered a resource that did not exist.
		if plan, _ := e.ChoosePlan(""); plan.Prepaid != nil && plan.ID != r.Plan {
			return billing.Refuse(CheckJoin(e.Book, Joining{Plan: plan, Attributes: values})...)
		}
	}
	return nil
}
