package store

import (
	"context"

	"meterbook/billing"
	"meterbook/billing/entitlement"
	"meterbook/store/internal/resources"
)

func (o *op) resource(id billing.ResourceID) (resources.Row, error) {
	r, err := resources.Get(o.Tx, id)
	if err == nil && !o.sees(r.Account) {
		return resources.Row{}, billing.Missing("resource", id)
	}
	return r, err
}

func (o *op) entitled(r billing.Resource, raised []billing.RaisedLimit) entitlement.Entitled {
	e := entitlement.Entitled{Resource: r, Book: o.catalog.At(r.Product, o.now).Book}
	if plan := e.Book.Plan(r.Plan); plan != nil {
		e.Terms = entitlement.For(e.Book, plan, raised)
	}
	// Publishing makes sure that only a released resource's attributes can be unreadable.
	if values, err := e.Book.Attributes.Resolve("", r.Attributes); err == nil {
		e.Values = values
	}
	return e
}

func (o *op) entitledResource(id billing.ResourceID) (entitlement.Entitled, error) {
	r, err := o.resource(id)
	if err != nil {
		return entitlement.Entitled{}, err
	}
	a, err := o.account(r.Account)
	return o.entitled(r.Resource, a.Raised), err
}

// Resource returns a resource with its limits and features.
func (s *Store) Resource(ctx context.Context, id billing.ResourceID) (entitlement.Entitled, error) {
	ctx = forCustomers(ctx)
	return read(ctx, s, func(o *op) (entitlement.Entitled, error) { return o.entitledResource(id) })
}

// ResourceFilter narrows a list of resources.
type ResourceFilter = resources.Filter

// Resources returns a page of the resources that pass.
func (s *Store) Resources(ctx context.Context, f ResourceFilter, p billing.Paging) (billing.Page[billing.Resource], error) {
	ctx = forCustomers(ctx)
	return read(ctx, s, func(o *op) (billing.Page[billing.Resource], error) {
		f.Account = o.within(f.Account)
		return resources.List(o.Tx, f, p)
	})
}

// ResourceHistory returns a resource's plans and states, oldest first.
func (s *Store) ResourceHistory(ctx context.Context, id billing.ResourceID) (billing.History, error) {
	ctx = forCustomers(ctx)
	return read(ctx, s, func(o *op) (billing.History, error) {
		r, err := o.resource(id)
		if err != nil {
			return nil, err
		}
		past, err := resources.History(o.Tx, r)
		return past.History, err
	})
}

// PlanChoices returns each plan of a resource's product, with what stands against moving to it.
func (s *Store) PlanChoices(ctx context.Context, id billing.ResourceID) ([]entitlement.Choice, error) {
	ctx = forCustomers(ctx)
	return read(ctx, s, func(o *op) (choices []entitlement.Choice, err error) {
		r, err := o.entitledResource(id)
		if err != nil || r.State() == billing.Released {
			return nil, err
		}
		a, err := o.account(r.Account)
		if err != nil {
			return nil, err
		}
		e := o.catalog.At(r.Product, o.now)
		for _, plan := range e.Plans {
			choice := entitlement.Choice{Plan: entitlement.For(e.Book, plan, a.Raised)}
			if plan.ID != r.Plan {
				if choice.Reasons, err = o.joining(e, a.Account, r.Resource, plan, r.Values, o.now); err != nil {
					return nil, err
				}
			}
			choices = append(choices, choice)
		}
		return choices, nil
	})
}
