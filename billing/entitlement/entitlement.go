// Package entitlement decides what a plan lets one account have.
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

// Joining is a resource that wants to go on a plan.
type Joining struct {
	Plan       *book.Plan // As For returns it.
	Attributes book.Values
	Others     int64 // The account's resources that are on the plan already.
	Covered    bool  // A running subscription has the plan in the resource's region.
}

// Join returns every reason why the resource cannot go on the plan.
func Join(b *book.Book, j Joining) []billing.Reason {
	plan := j.Plan
	reasons := append(Closed(plan, nil), b.Exceeded(plan, j.Attributes)...)
	if most := plan.MaxResources; most != nil && j.Others >= *most {
		reasons = append(reasons, billing.Because(billing.MaxResources,
			"max_resources of the plan %s is %d, and the account has %d on it", plan.ID, *most, j.Others).
			About(string(plan.ID), strconv.FormatInt(j.Others, 10), strconv.FormatInt(*most, 10)))
	}
	if plan.Prepaid != nil && !j.Covered {
		reasons = append(reasons, billing.Because(billing.NeedsSubscription,
			"the plan %s is prepaid, and needs a running subscription in the resource's region", plan.ID).About(string(plan.ID), "", ""))
	}
	return reasons
}

// Report returns the reasons against new attributes on the same plan. One that
// was over a limit already may stay or fall: the limit may have been lowered.
func Report(b *book.Book, plan *book.Plan, before, after book.Values) []billing.Reason {
	return slices.DeleteFunc(b.Exceeded(plan, after), func(r billing.Reason) bool {
		i := b.Attributes.Index(r.Subject)
		return after[i].Equal(before[i]) || after[i].Number.Cmp(before[i].Number) < 0
	})
}

// Closed returns the reasons against newcomers to a plan and, if given, a region.
func Closed(plan *book.Plan, region *book.Region) []billing.Reason {
	var reasons []billing.Reason
	if plan != nil && plan.Closed {
		reasons = append(reasons, billing.Because(billing.PlanClosed, "the plan %s is closed to newcomers", plan.ID).About(string(plan.ID), "", ""))
	}
	if region != nil && region.Closed {
		reasons = append(reasons, billing.Because(billing.RegionClosed, "the region %s is closed to newcomers", region.ID).About(string(region.ID), "", ""))
	}
	return reasons
}

// Sold returns the reason, if there is one, why an account cannot buy a product.
func Sold(b *book.Book, account billing.Account) []billing.Reason {
	if b.Currency == account.Currency {
		return nil
	}
	return []billing.Reason{billing.Because(billing.OtherCurrency, "%s is sold in %s, but the account pays in %s", b.Product, b.Currency, account.Currency).
		About(string(b.Product), string(account.Currency), string(b.Currency))}
}
