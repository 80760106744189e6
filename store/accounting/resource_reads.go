package accounting

import (
	"context"

	"meterbook/billing"
	"meterbook/billing/catalog"
	"meterbook/billing/entitlement"
	"meterbook/billing/explore"
	"meterbook/billing/live"
	"meterbook/store/db"
	"meterbook/store/internal/resources"
	"meterbook/store/internal/txn"
)

// Resource returns a resource with its limits and features, and with the blocks that it has at this moment.
func (s *Service) Resource(ctx context.Context, id billing.ResourceID) (entitlement.Entitled, error) {
	ctx = txn.ForCustomers(db.WithPriority(ctx)) // Services ask before they serve a request.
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
		row, err := o.Resource(id)
		if err != nil || row.State() == billing.Released {
			return nil, err
		}
		a, err := o.Account(row.Account)
		if err != nil {
			return nil, err
		}
		r := entitlement.Of(o.Catalog, row.Resource, a.Raised, o.Now)
		for _, plan := range r.Book.Plans {
			if plan.Private && plan.ID != r.Plan && o.Actor.IsCustomer() {
				continue
			}
			choice := entitlement.Choice{
				Plan: entitlement.For(r.Book, plan, a.Raised), Reasons: checkSelfService(o, r.Book, r.Plan, plan.ID),
			}
			if plan.ID != r.Plan && len(choice.Reasons) == 0 {
				if choice.Reasons, err = checkPlan(o, a.Account, r.Resource, plan, r.Values, o.Now); err != nil {
					return nil, err
				}
			}
			choices = append(choices, choice)
		}
		return choices, nil
	})
}

// loadEntitled returns a resource with the limits that its plan and its account give it, its units and its present
// blocks.
func loadEntitled(o *txn.Op, id billing.ResourceID) (entitlement.Entitled, error) {
	r, err := o.Resource(id)
	if err != nil {
		return entitlement.Entitled{}, err
	}
	a, err := o.Account(r.Account)
	if err != nil {
		return entitlement.Entitled{}, err
	}
	visible, err := o.VisibleCatalog()
	if err != nil {
		return entitlement.Entitled{}, err
	}
	e := entitlement.Of(visible, r.Resource, a.Raised, o.Now)
	if e.State() != billing.Released && e.Terms.Prepaid != nil {
		h, err := loadSubscriptions(o, a.Account, r.Product)
		if err != nil {
			return e, err
		}
		e.Units = h.Units(r.Placement())
	}
	e.Blocks = 0
	if !live.CanBlock(e.Terms, a.Budgets) {
		return e, nil
	}
	u, err := LiveUsage(o, a, explore.Thorough)
	e.Blocks = u.Blocks(r.Resource, e.Terms)
	return e, err
}

// VisibleCatalog returns the price books as the actor may see them. A customer sees only their own private plans.
func (s *Service) VisibleCatalog(ctx context.Context) (*catalog.Catalog, error) {
	return txn.Read(txn.ForCustomers(ctx), s.db, (*txn.Op).VisibleCatalog)
}
