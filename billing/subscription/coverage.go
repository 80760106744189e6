package subscription

import (
	"slices"

	"meterbook/billing"
	"meterbook/billing/entitlement"
)

// AnyServes reports whether one of the subscriptions is active and has a resource's product, plan and region.
func AnyServes(subs []Subscription, r billing.Resource) bool {
	return slices.ContainsFunc(subs, func(s Subscription) bool { return s.State == Active && s.Serves(r) })
}

// HasSubstitute reports whether another of the account's subscriptions is active and serves the same resources.
func (s Subscription) HasSubstitute(subs []Subscription) bool {
	return slices.ContainsFunc(subs, func(other Subscription) bool {
		return other.ID != s.ID && other.State == Active &&
			other.Product == s.Product && other.Plan == s.Plan && other.Region == s.Region
	})
}

// Placement returns the subscription's plan and region.
func (s Subscription) Placement() entitlement.Placement {
	return entitlement.Placement{Plan: s.Plan, Region: s.Region}
}
