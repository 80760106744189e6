package live

import (
	"slices"

	"meterbook/billing"
	"meterbook/billing/book"
	"meterbook/billing/notice"
)

// BlockNotices collects the notices about resources that have just been blocked or unblocked: one for each product
// and cause.
type BlockNotices []notice.Notice

// Add names a resource, whose blocks have changed from some, in the notices that say so.
func (all *BlockNotices) Add(u Usage, r billing.Resource, plan *book.Plan, before billing.Blocks) {
	if r.Blocks == 0 && r.State() == billing.Active {
		all.name(notice.Unblocked, u.facts(r), r.ID)
	}
	for _, cause := range (r.Blocks &^ before).Causes() {
		all.name(notice.Blocked, u.blockFacts(cause, r, plan), r.ID)
	}
}

func (all *BlockNotices) name(kind notice.Kind, facts notice.Facts, id billing.ResourceID) {
	i := slices.IndexFunc(*all, func(n notice.Notice) bool {
		return n.Kind == kind && n.Facts.Product == facts.Product && n.Facts.Cause == facts.Cause && n.Facts.Plan == facts.Plan
	})
	if i < 0 {
		i = len(*all)
		*all = append(*all, notice.Notice{Kind: kind, Facts: facts})
	}
	(*all)[i].Facts.Name(id)
}

func (u Usage) facts(r billing.Resource) notice.Facts {
	a := u.Account
	return notice.Facts{Product: r.Product, Currency: a.Currency, Balance: a.Balance(), Unbilled: a.Unbilled}
}

// blockFacts says why a resource is blocked: the funds that it lacks, the quota or the budget, and when the last two reset.
func (u Usage) blockFacts(cause billing.Cause, r billing.Resource, plan *book.Plan) notice.Facts {
	f := u.facts(r)
	f.Cause = cause
	if cause == billing.ByNoFunds {
		f.Amount = -u.Account.Available()
		return f
	}
	for _, g := range u.GaugesOf(r, plan) {
		if cause == billing.ByQuota && g.Blocks() {
			f.Plan, f.Meter = g.Plan, g.Meter
			f.Used, f.Limit = g.Used, g.Limit
			f.Date = g.Span.End
		}
	}
	for _, s := range u.Budgets {
		if cause == billing.ByBudget && s.Stops(r.Product) {
			f.Amount = s.Amount
			f.Date = s.Month.End
		}
	}
	return f
}
