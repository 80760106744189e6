package accounting

import (
	"context"

	"meterbook/billing"
	"meterbook/billing/entitlement"
	"meterbook/billing/explore"
	"meterbook/billing/live"
	"meterbook/store/internal/resources"
	"meterbook/store/internal/txn"
)

// Resource returns a resource with its limits and features, and with the blocks that it has at this moment.
func (s *Service) Resource(ctx context.Context, id billing.ResourceID) (entitlement.Entitled, error) {
	ctx = txn.ForCustomers(ctx)
	return txn.Read(ctx, s.db, func(o *txn.Op) (entitlement.Entitled, error) { return loadEntitled(o, id) })
}

// ResourceFilter narrows a list of resources.
type ResourceFilter = resources.Filter

// Resources returns a page of the resources that match a filter.
func (s *Service) Resources(
	ctx context.Context, f ResourceFilter, p billing.Paging,
) (billing.Page[billing.Resource], error) {
	ctx = txn.ForCustomers(ctx)
	return txn.Read(ctx, s.db, func(o *txn.Op) (billing.Page[billing.Resource], error) {
		f.Account = o.Scope(f.Account)
		return resources.List(o.Tx, f, p)
	})
}

// ResourceHistory returns a resource's plans and states, oldest first.
func (s *Service) ResourceHistory(ctx context.Context, id billing.ResourceID) (billing.History, error) {
	ctx = txn.ForCustomers(ctx)
	return txn.Read(ctx, s.db, func(o *txn.Op) (billing.History, error) {
		r, err := o.Resource(id)
		if err != nil {
			return nil, err
		}
		past, err := resources.TimelineOf(o.Tx, r)
		return past.History, err
	})
}

// PlanChoices returns each plan of a resource's product, with the reasons why it cannot move there.
func (s *Service) PlanChoices(ctx context.Context, id billing.ResourceID) ([]entitlement.Choice, error) {
	ctx = txn.ForCustomers(ctx)
	return txn.Read(ctx, s.db, func(o *txn.Op) (choices []entitlement.Choice, err error) {
		r, err := loadEntitled(o, id)
		if err != nil || r.State() == billing.Released {
			return nil, err
		}
		a, err := o.Account(r.Account)
		if err != nil {
			return nil, err
		}
		e := o.Catalog.At(r.Product, o.Now)
		for _, plan := range e.Plans {
			choice := entitlement.Choice{Plan: entitlement.For(e.Book, plan, a.Raised)}
			if plan.ID != r.Plan {
				if choice.Reasons, err = checkPlan(o, a.Account, r.Resource, plan, r.Values, o.Now); err != nil {
					return nil, err
				}
			}
			choices = append(choices, choice)
		}
		return choices, nil
	})
}

// loadEntitled returns a resource with the limits that its plan and its account give it, and its present blocks.
func loadEntitled(o *txn.Op, id billing.ResourceID) (entitlement.Entitled, error) {
	r, err := o.Resource(id)
	if err != nil {
		return entitlement.Entitled{}, err
	}
	a, err := o.Account(r.Account)
	e := entitlement.Of(o.Catalog, r.Resource, a.Raised, o.Now)
	e.Blocks = 0
	if err != nil || !live.CanBlock(e.Terms, a.Budgets) {
		return e, err
	}
	u, err := LiveUsage(o, a, o.Now, explore.Thorough)
	e.Blocks = u.Blocks(r.Resource, e.Terms)
	return e, err
}
