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
	"meterbook/billing/catalog"
	"meterbook/billing/explore"
	"meterbook/billing/notice"
	"meterbook/billing/rating"
)

// Usage is how an account stands at one moment.
type Usage struct {
	explore.Estimate
	Account billing.Account // With its Unbilled.
	Budgets []budget.Standing
	Stops   []notice.Facts // Why resources are blocked, for each product and cause. Only Of sets it.

	billed []budget.Standing // The budgets without the unbilled usage.
}

// NewUsage returns how an account stands, given what its bills have spent of its budgets and its unbilled usage.
func NewUsage(a billing.Account, billed []budget.Standing, unbilled explore.Estimate) Usage {
	a.Unbilled = unbilled.Total()
	u := Usage{Estimate: unbilled, Account: a, billed: billed}
	for _, s := range billed {
		u.Budgets = append(u.Budgets, s.With(unbilled.Spends()))
	}
	return u
}

// With returns how the account would stand with other unbilled usage, such as that of a later moment.
func (u Usage) With(unbilled explore.Estimate) Usage { return NewUsage(u.Account, u.billed, unbilled) }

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
	if plan != nil && plan.NeedsFunds && !u.Account.BeforeRounding().HasFunds() {
		blocks |= billing.NoFunds
	}
	if plan != nil && len(plan.Quotas) > 0 && slices.ContainsFunc(u.GaugesOf(r, plan), rating.Gauge.Blocks) {
		blocks |= billing.OverQuota
	}
	if slices.ContainsFunc(u.Budgets, func(s budget.Standing) bool { return s.Stops(r.Product) }) {
		blocks |= billing.OverBudget
	}
	return blocks
}

// GaugesOf returns the quotas, included quantities and credit that a resource's usage counts toward.
func (u Usage) GaugesOf(r billing.Resource, plan *book.Plan) (gauges []rating.Gauge) {
	for _, g := range u.Gauges {
		if g.Product == r.Product && (g.Resource == "" || g.Resource == r.ID) && appliesTo(g.Gauge, plan) {
			gauges = append(gauges, g.Gauge)
		}
	}
	return gauges
}

func appliesTo(g rating.Gauge, plan *book.Plan) bool {
	switch {
	case plan == nil:
		return false
	case g.IsQuota():
		return g.Plan == plan.ID
	case g.IsCredit():
		return plan.Credit != nil
	}
	return slices.ContainsFunc(plan.Charges, func(c *book.Charge) bool { return c.ID == g.Charge })
}

// Of returns the usage as it bears on the account's live resources: with their stops, and without the gauges of plans
// that none of them is on.
func (u Usage) Of(running []billing.Resource, books *catalog.Catalog) Usage {
	var notices BlockNotices
	planOf := map[billing.ResourceID]*book.Plan{}
	inUse := map[billing.ProductID][]*book.Plan{}
	for _, r := range running {
		plan := books.At(r.Product, u.At).Plan(r.Plan)
		planOf[r.ID] = plan
		if !slices.Contains(inUse[r.Product], plan) {
			inUse[r.Product] = append(inUse[r.Product], plan)
		}
		r.Blocks = u.Blocks(r, plan)
		if r.Blocks != 0 {
			notices.Add(u, r, plan, 0)
		}
	}
	u.Stops = make([]notice.Facts, len(notices))
	for i, n := range notices {
		u.Stops[i] = n.Facts
	}
	u.Gauges = slices.DeleteFunc(slices.Clone(u.Gauges), func(g explore.Gauge) bool {
		if g.Resource != "" {
			return !appliesTo(g.Gauge, planOf[g.Resource])
		}
		return !slices.ContainsFunc(inUse[g.Product], func(p *book.Plan) bool { return appliesTo(g.Gauge, p) })
	})
	return u
}

// NextReset returns when a quota or a budget that has been reached next resets, or the zero time.
func (u Usage) NextReset() (at time.Time) {
	for _, g := range u.Gauges {
		if g.Blocks() {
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
