// Package entitlement checks resources against the limits of their plans.
package entitlement

import (
	"slices"
	"strconv"

	"meterbook/billing"
	"meterbook/billing/book"
	"meterbook/billing/exact"
	"meterbook/billing/formula"
)

// For returns a copy of the plan with the limits that were raised for an account.
func For(b *book.Book, plan *book.Plan, raised []billing.RaisedLimit) *book.Plan {
	own := *plan
	own.Limits = slices.Clone(plan.Limits)
	for _, r := range raised {
		if r.Product != b.Product || r.Plan != plan.ID {
			continue
		}
		if most, whole := r.Value.Int64(); r.Name == billing.MaxResourcesLimit && whole && own.MaxResources != nil {
			own.MaxResources = new(max(most, *own.MaxResources))
		}
		for i, limit := range own.Limits {
			switch {
			case limit.Attribute != r.Name:
			case limit.Value.Type == formula.Number:
				own.Limits[i].Value.Number = exact.Max(limit.Value.Number, r.Value)
			default:
				own.Limits[i].Value.Bool = limit.Value.Bool || !r.Value.IsZero()
			}
		}
	}
	return &own
}

// Joining describes a resource that is to be created on a plan, or moved to it.
type Joining struct {
	Plan       *book.Plan // With the limits that were raised for the account.
	Attributes book.Values
	Others     int64 // How many of the account's resources are on the plan already.
	Covered    bool  // A running subscription has the plan in the resource's region.
}

// CheckJoin returns every reason why a resource cannot go on a plan.
func CheckJoin(b *book.Book, j Joining) []billing.Reason {
	plan := j.Plan
	reasons := append(Closed(plan, nil), b.Exceeded(plan, j.Attributes)...)
	if most := plan.MaxResources; most != nil && j.Others >= *most {
		reasons = append(reasons, billing.Because(billing.MaxResources,
			"the plan %s allows %d resources (max_resources), and the account has %d on it", plan.ID, *most, j.Others).
			About(string(plan.ID), strconv.FormatInt(j.Others, 10), strconv.FormatInt(*most, 10)))
	}
	if plan.Prepaid != nil && !j.Covered {
		reasons = append(reasons, billing.Because(billing.NeedsSubscription,
			"the plan %s is prepaid, and needs an active subscription in the resource's region", plan.ID).
			About(string(plan.ID), "", ""))
	}
	return reasons
}

// CheckAttributes returns the reasons to refuse new attributes for a resource that stays on its plan. An attribute
// that was over a limit already may stay or fall, since the limit may have been lowered.
func CheckAttributes(b *book.Book, plan *book.Plan, before, after book.Values) []billing.Reason {
	return slices.DeleteFunc(b.Exceeded(plan, after), func(r billing.Reason) bool {
		i := b.Attributes.Index(r.Subject)
		return after[i].Equal(before[i]) || after[i].Number.Cmp(before[i].Number) < 0
	})
}

// Closed returns a reason for the plan, and one for the region, if it is closed to new customers. Either may be
// nil.
func Closed(plan *book.Plan, region *book.Region) []billing.Reason {
	var reasons []billing.Reason
	if plan != nil && plan.Closed {
		reasons = append(reasons, billing.Because(billing.PlanClosed, "the plan %s is closed to new customers", plan.ID).
			About(string(plan.ID), "", ""))
	}
	if region != nil && region.Closed {
		reasons = append(reasons, billing.Because(billing.RegionClosed,
			"the region %s is closed to new customers", region.ID).About(string(region.ID), "", ""))
	}
	return reasons
}

// CheckCurrency returns a reason if a product is not sold in the account's currency.
func CheckCurrency(b *book.Book, account billing.Account) []billing.Reason {
	if b.Currency == account.Currency {
		return nil
	}
	return []billing.Reason{billing.Because(billing.OtherCurrency,
		"%s is sold in %s, but the account pays in %s", b.Product, b.Currency, account.Currency).
		About(string(b.Product), string(account.Currency), string(b.Currency))}
}
