package accounting

import (
	"cmp"
	"context"
	"fmt"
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
	"meterbook/store/internal/txn"
	"meterbook/store/messaging"
	"meterbook/store/metering"
)

func Unreadable(next *catalog.Edition, r billing.Resource) []billing.Reason {
	if _, err := next.Attributes.Resolve("attributes.", r.Attributes); err != nil {
		return []billing.Reason{billing.Because(billing.StrandsData,
			"version %d of the price book cannot read the resource %s: %v", next.Version, r.ID, err).About(string(r.ID), billing.FieldOf(err), "").In("resource")}
	}
	return nil
}

// Lasting returns the reasons why a placement that is made at a time would be
// stranded by a version that is published already.
func Lasting(o *txn.Op, product billing.ProductID, p entitlement.Placement, from time.Time) []billing.Reason {
	for _, next := range o.Catalog.Coming(product, from) {
		if len(entitlement.CheckPlacement(o.Catalog.At(product, from).Book, next.Book, p)) > 0 {
			return []billing.Reason{billing.Because(billing.PlanClosed, "this plan or region is withdrawn from %s",
				next.EffectiveAt.Format(time.RFC3339)).About(string(p.Plan), "", "")}
		}
	}
	return nil
}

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
func (s *Service) CreateResource(ctx context.Context, n NewResource) (entitlement.Entitled, error) {
	ctx = txn.ForCustomers(ctx)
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
		r, err := c.createResource(named, c.Now)
		if err != nil {
			return entitlement.Entitled{}, err
		}
		return Entitled(c.Op, r.Resource, c.account.Raised), nil
	})
}

func (c *customer) createResource(n NewResource, from time.Time) (r resources.Row, err error) {
	e, err := c.Catalog.Choose(n.Product, from)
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
	if other, exists, err := resources.Summary(c.Tx, n.ID); err != nil || exists {
		return r, cmp.Or(err, idInUse(c, "a resource", n.ID, other.Account))
	}
	values, err := report(c.Op, e, &r, n.Attributes)
	if err != nil {
		return r, err
	}
	reasons, err := joining(c.Op, e, c.account.Account, r.Resource, plan, values, from)
	if err != nil {
		return r, err
	}
	if c.account.IsOverdue() {
		reasons = append(reasons, billing.Because(billing.AccountOverdue, "the account is overdue by %s", c.account.Owed()).
			About("", "", c.account.Owed().String()))
	}
	if err := billing.Refuse(slices.Concat(entitlement.CheckCurrency(e.Book, c.account.Account), entitlement.Closed(nil, region), reasons)...); err != nil {
		return r, err
	}
	r.Plan = plan.ID
	if err := resources.Insert(c.Tx, &r); err != nil || r.Seq == 0 {
		return r, cmp.Or(err, idTaken("a resource", n.ID)) // This account is locked, so another has just taken it.
	}
	if err := c.beginPhase(r, from); err != nil {
		return r, err
	}
	if err := messaging.EmitResourceWebhook(c.Op, resources.Row{}, r); err != nil {
		return r, err
	}
	return r, c.Audit("resource.create", r.Account, string(r.ID), "%s, %s", r.Product, r.Plan)
}

// report lays reported attributes over those that a resource has.
func report(o *txn.Op, e *catalog.Edition, r *resources.Row, reported billing.Data) (book.Values, error) {
	if err := e.Attributes.CheckNames("attributes.", reported); err != nil {
		return nil, err
	}
	merged := billing.Data{}
	maps.Copy(merged, r.Attributes)
	maps.Copy(merged, reported)
	r.Attributes = merged
	values, err := e.Attributes.Resolve("attributes.", merged)
	for _, next := range o.Catalog.Coming(r.Product, o.Now) {
		err = cmp.Or(err, billing.Refuse(Unreadable(next, r.Resource)...))
	}
	return values, err
}

// joining returns every reason why a resource cannot go on a plan at a time.
func joining(o *txn.Op, e *catalog.Edition, a billing.Account, r billing.Resource, plan *book.Plan, values book.Values, at time.Time) (_ []billing.Reason, err error) {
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
	return append(entitlement.CheckJoin(e.Book, j), Lasting(o, r.Product, entitlement.Placement{Plan: r.Plan, Region: r.Region}, at)...), nil
}

// saveResource writes a change. Every change of plan or state passes through here.
func (c *customer) saveResource(before, after resources.Row) error {
	if err := messaging.EmitResourceWebhook(c.Op, before, after); err != nil {
		return err
	}
	if err := resources.Save(c.Tx, after); err != nil || before.Plan == after.Plan && before.State() == after.State() {
		return err
	}
	return c.beginPhase(after, c.Now)
}

// beginPhase records a resource's plan and state, and has every period from then on rated.
func (c *customer) beginPhase(r resources.Row, from time.Time) error {
	if err := resources.AddPhase(c.Tx, r, from); err != nil {
		return err
	}
	if r.State() == billing.Released {
		if err := metering.EndBilling(c.Op, r); err != nil {
			return err
		}
	}
	return due.Enqueue(c.Tx, metering.DuePeriodAt(c.Op, due.Series{Account: r.Account, Product: r.Product}, from, true))
}

// CreateImported creates the resources that an import lacks, each from its own start.
func CreateImported(o *txn.Op, series due.Series, starts map[billing.ResourceID]time.Time) error {
	return withCustomer(o, series.Account, func(c *customer) error {
		for _, id := range slices.Sorted(maps.Keys(starts)) {
			if _, err := c.createResource(NewResource{ID: id, Account: series.Account, Product: series.Product}, starts[id]); err != nil {
				return fmt.Errorf("create the resource %s: %w", id, err)
			}
		}
		return nil
	})
}
