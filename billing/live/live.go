// Package live decides what follows from an account's usage before it is billed: which resources are not served, and
// which notices are due.
package live

import (
	"slices"
	"time"

	"meterbook/billing"
	"meterbook/billing/book"
	"meterbook/billing/budget"
	"meterbook/billing/calendar"
	"meterbook/billing/explore"
	"meterbook/billing/rating"
)

// Usage is how an account stands at one moment.
type Usage struct {
	explore.Estimate
	Account billing.Account // With its Unbilled.
	Budgets []budget.Standing
}

// CanBlock reports whether anything could block a resource on a plan, which may be nil.
func CanBlock(plan *book.Plan, budgets []budget.Budget) bool {
	return plan != nil && (plan.NeedsFunds || len(plan.Quotas) > 0) || budget.AnyStops(budgets)
}

// IsWatched reports whether a book has something that must be announced within seconds of an event.
func IsWatched(b *book.Book) bool {
	return slices.ContainsFunc(b.Plans, func(p *book.Plan) bool { return CanBlock(p, nil) || len(p.Included) > 0 })
}

// Blocks returns why a resource is not to be served. Its plan is nil if the book no longer has it.
func (u Usage) Blocks(r billing.Resource, plan *book.Plan) (blocks billing.Blocks) {
	if r.State() == billing.Released {
		return 0
	}
	if plan != nil && plan.NeedsFunds && u.Account.Available() <= 0 {
		blocks |= billing.NoFunds
	}
	if slices.ContainsFunc(u.GaugesOf(r, plan), func(g rating.Gauge) bool { return g.IsQuota() && g.Reached(100) }) {
		blocks |= billing.OverQuota
	}
	if slices.ContainsFunc(u.Budgets, func(s budget.Standing) bool { return s.Stops(r.Product) }) {
		blocks |= billing.OverBudget
	}
	return blocks
}

// GaugesOf returns the quotas and included quantities that a resource's usage counts toward.
func (u Usage) GaugesOf(r billing.Resource, plan *book.Plan) (gauges []rating.Gauge) {
	if plan == nil {
		return nil
	}
	for _, g := range u.Gauges {
		billed := slices.ContainsFunc(plan.Charges, func(c *book.Charge) bool { return c.ID == g.Charge })
		if g.Product == r.Product && (g.Plan == plan.ID || billed && (g.Resource == "" || g.Resource == r.ID)) {
			gauges = append(gauges, g.Gauge)
		}
	}
	return gauges
}

// NextReset returns when a quota or a budget that has been reached next resets, or the zero time.
func (u Usage) NextReset() (at time.Time) {
	for _, g := range u.Gauges {
		if g.IsQuota() && g.Reached(100) {
			at = calendar.Soonest(at, g.Span.End)
		}
	}
	for _, s := range u.Budgets {
		if s.Stops(s.Product) {
			at = calendar.Soonest(at, s.Month.End)
		}
	}
	return at
}
