package store

import (
	"cmp"
	"context"
	"maps"
	"slices"
	"time"

	"meterbook/billing"
	"meterbook/billing/book"
	"meterbook/billing/catalog"
	"meterbook/billing/entitlement"
	"meterbook/billing/subscription"
	"meterbook/store/internal/due"
	"meterbook/store/internal/resources"
	"meterbook/store/internal/subscriptions"
)

// NewResource is what a resource starts with. An empty plan or region is the book's default.
type NewResource struct {
	ID         billing.ResourceID
	Account    billing.AccountID
	Product    billing.ProductID
	Plan       billing.PlanID
	Region     billing.RegionID
	Attributes billing.Data
	Name       string // A label, which may be empty.
}

// CreateResource starts a resource now. For a customer the id is generated, and the one given becomes its name.
func (s *Store) CreateResource(ctx context.Context, n NewResource) (entitlement.Entitled, error) {
	ctx = forCustomers(ctx)
	if err := cmp.Or(billing.CheckID("id", n.ID), billing.CheckName("account", n.Account)); err != nil {
		return entitlement.Entitled{}, err
	}
	if n.Name != "" {
		if err := billing.CheckName("name", n.Name); err != nil {
			return entitlement.Entitled{}, err
		}
	}
	return changeAccount(ctx, s, n.Account, func(c *customer) (entitlement.Entitled, error) {
		named, err := c.nameResource(n)
		if err != nil {
			return entitlement.Entitled{}, err
		}
		r, err := c.createResource(named, c.now)
		if err != nil {
			return entitlement.Entitled{}, err
		}
		return c.entitled(r.Resource, c.account.Raised), nil
	})
}

func (c *customer) createResource(n NewResource, from time.Time) (r resources.Row, err error) {
	e, err := c.catalog.Choose(n.Product, from)
	if err != nil {
		return r, err
	}
	plan, err := e.ChoosePlan(n.Plan)
	if err != nil {
		return r, err
	}
	region, err := e.ChooseRegion(n.Region)
	if err != nil {
		return r, err
	}
	r.Resource = billing.Resource{ID: n.ID, Name: n.Name, Account: n.Account, Product: n.Product, Region: region.ID, CreatedAt: from}
	if other, exists, err := resources.Brief(c.Tx, n.ID); err != nil || exists {
		return r, cmp.Or(err, idInUse(c, "a resource", n.ID, other.Account))
	}
	values, err := c.report(e, &r, n.Attributes)
	if err != nil {
		return r, err
	}
	reasons, err := c.joining(e, c.account.Account, r.Resource, plan, values, from)
	if err != nil {
		return r, err
	}
	if c.account.IsOverdue() {
		reasons = append(reasons, billing.Because(billing.AccountOverdue, "the account is overdue by %s", c.account.Owed()).
			About("", "", c.account.Owed().String()))
	}
	if err := billing.Refuse(slices.Concat(entitlement.Sold(e.Book, c.account.Account), entitlement.Closed(nil, region), reasons)...); err != nil {
		return r, err
	}
	r.Plan = plan.ID
	if err := resources.Insert(c.Tx, &r); err != nil || r.Seq == 0 {
		return r, cmp.Or(err, idTaken("a resource", n.ID)) // This account is locked, so another has just taken it.
	}
	if err := c.beginPhase(r, from); err != nil {
		return r, err
	}
	if err := c.announceResource(resources.Row{}, r); err != nil {
		return r, err
	}
	return r, c.audit("resource.create", r.Account, string(r.ID), "%s, %s", r.Product, r.Plan)
}

// report lays reported attributes over those that a resource has.
func (o *op) report(e *catalog.Edition, r *resources.Row, reported billing.Data) (book.Values, error) {
	if err := e.Attributes.CheckNames("attributes.", reported); err != nil {
		return nil, err
	}
	merged := billing.Data{}
	maps.Copy(merged, r.Attributes)
	maps.Copy(merged, reported)
	r.Attributes = merged
	values, err := e.Attributes.Resolve("attributes.", merged)
	for _, next := range o.catalog.Coming(r.Product, o.now) {
		err = cmp.Or(err, billing.Refuse(unreadable(next, r.Resource)...))
	}
	return values, err
}

// joining returns every reason why a resource cannot go on a plan at a time.
func (o *op) joining(e *catalog.Edition, a billing.Account, r billing.Resource, plan *book.Plan, values book.Values, at time.Time) (_ []billing.Reason, err error) {
	r.Plan = plan.ID
	j := entitlement.Joining{Plan: entitlement.For(e.Book, plan, a.Raised), Attributes: values}
	if plan.MaxResources != nil {
		if j.Others, err = resources.Count(o.Tx, resources.Filter{Account: a.ID, Product: r.Product, Plan: plan.ID, Live: true}); err != nil {
			return nil, err
		}
	}
	if plan.Prepaid != nil {
		running, err := subscriptions.All(o.Tx, subscriptions.Filter{Account: a.ID, Product: r.Product, Live: true})
		if err != nil {
			return nil, err
		}
		j.Covered = slices.ContainsFunc(running, func(s subscription.Subscription) bool { return s.State == subscription.Active && s.Serves(r) })
	}
	return append(entitlement.Join(e.Book, j), o.lasting(r.Product, entitlement.Placement{Plan: r.Plan, Region: r.Region}, at)...), nil
}

// saveResource writes a change. Every change of plan or state passes through here.
func (c *customer) saveResource(before, after resources.Row) error {
	if err := c.announceResource(before, after); err != nil {
		return err
	}
	if err := resources.Save(c.Tx, after); err != nil || before.Plan == after.Plan && before.State() == after.State() {
		return err
	}
	return c.beginPhase(after, c.now)
}

// beginPhase records a resource's plan and state, and has every period from then on rated.
func (c *customer) beginPhase(r resources.Row, from time.Time) error {
	if err := resources.AddPhase(c.Tx, r, from); err != nil {
		return err
	}
	if r.State() == billing.Released {
		if err := c.endBilling(r); err != nil {
			return err
		}
	}
	return due.Put(c.Tx, c.mark(due.Series{Account: r.Account, Product: r.Product}, from, true))
}

// mark asks for the period around a time to be rated when it closes.
func (o *op) mark(series due.Series, at time.Time, onward bool) due.Mark {
	e := o.catalog.At(series.Product, at)
	period := e.Period(at)
	return due.Mark{Series: series, Start: period.Start, DueAt: e.DueAt(period), Onward: onward}
}
