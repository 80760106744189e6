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
	"meterbook/billing/entitlement"
	"meterbook/billing/subscription"
	"meterbook/store/db"
	"meterbook/store/internal/due"
	"meterbook/store/internal/resources"
	"meterbook/store/internal/txn"
	"meterbook/store/messaging"
	"meterbook/store/metering"
)

// NewResource is the details that a resource is created with. An empty plan or region is the book's default.
type NewResource struct {
	ID         billing.ResourceID
	Account    billing.AccountID
	Product    billing.ProductID
	Plan       billing.PlanID
	Region     billing.RegionID
	Attributes billing.Data
	Name       string // A label, which may be empty.
	// CreatedAt, which only the staff may set, is an earlier start than now. Reason says why, for the audit log.
	CreatedAt time.Time
	Reason    string
	// ReuseID lets the staff give the id of an account's released resource to a new one of its own. It needs a reason.
	ReuseID bool
}

// CreateResource starts a resource. For a customer the id is generated, and the one given becomes its name.
func (s *Service) CreateResource(ctx context.Context, n NewResource) (entitlement.Entitled, error) {
	if n.CreatedAt.IsZero() {
		ctx = txn.ForCustomers(ctx)
	}
	return s.createResource(ctx, n, db.Write)
}

func (s *Service) createResource(ctx context.Context, n NewResource, mode db.Mode) (entitlement.Entitled, error) {
	if err := cmp.Or(billing.CheckID("id", n.ID), billing.CheckName("account", n.Account)); err != nil {
		return entitlement.Entitled{}, err
	}
	if n.Name != "" {
		if err := billing.CheckName("name", n.Name); err != nil {
			return entitlement.Entitled{}, err
		}
	}
	if n.ReuseID && mode != db.DryRun {
		if err := billing.CheckRequiredText("reason", n.Reason); err != nil {
			return entitlement.Entitled{}, err
		}
	}
	return txn.Transact(ctx, s.db, mode, func(o *txn.Op) (entitlement.Entitled, error) {
		if err := lockForReuse(o, n); err != nil {
			return entitlement.Entitled{}, err
		}
		id, err := withCustomerResult(o, n.Account, func(c *customer) (billing.ResourceID, error) {
			return c.createResource(n)
		})
		if err != nil {
			return entitlement.Entitled{}, err
		}
		return loadEntitled(o, id) // Only now is the balance, which its blocks depend on, written.
	})
}

func (c *customer) createResource(n NewResource) (billing.ResourceID, error) {
	if err := c.checkSelfService(n.Product); err != nil {
		return "", err
	}
	named, err := c.assignResourceID(n)
	if err != nil {
		return "", err
	}
	if err := c.freeResourceID(named); err != nil {
		return "", err
	}
	r, err := c.checkNewResource(named)
	if err != nil {
		return "", err
	}
	return r.ID, c.insertNewResource(r, n)
}

// checkSelfService refuses a customer if only the operator creates and releases a product's resources.
func (c *customer) checkSelfService(product billing.ProductID) error {
	e, err := c.Catalog.Choose(product, c.Now)
	if err != nil {
		return err
	}
	return entitlement.CheckCreateOrRelease(e.Book, c.Actor.IsCustomer())
}

// CreateImported creates the resources that an import of usage names and that do not exist, each from its own start.
// They follow the default plan of each version since, and so end on the current one.
func CreateImported(o *txn.Op, series due.Series, starts map[billing.ResourceID]time.Time) error {
	return withCustomer(o, series.Account, func(c *customer) error {
		for _, id := range slices.Sorted(maps.Keys(starts)) {
			if err := c.createBackdated(id, series.Product, starts[id]); err != nil {
				return fmt.Errorf("create the resource %s: %w", id, err)
			}
		}
		return nil
	})
}

func (c *customer) createBackdated(id billing.ResourceID, product billing.ProductID, start time.Time) error {
	region := c.Catalog.DefaultRegion(product, start, c.Now)
	r, err := c.checkNewResource(NewResource{ID: id, Account: c.account.ID, Product: product, Region: region.ID})
	if err != nil {
		return err
	}
	r.CreatedAt = start
	editions := c.Catalog.Between(product, start, c.Now)
	if err := entitlement.CheckBackdated(editions[:len(editions)-1], r); err != nil {
		return err
	}
	return c.insertResource(r, c.Catalog.DefaultHistory(product, start, c.Now))
}

// insertResource stores a new resource with the plans that it has been on, of which the last is its own.
func (c *customer) insertResource(checked billing.Resource, history billing.History) error {
	r := resources.Row{Resource: checked}
	if err := resources.Insert(c.Tx, &r); err != nil || r.Seq == 0 {
		return cmp.Or(err, errIDTaken("a resource", r.ID)) // This account is locked, so another has just taken it.
	}
	past := r
	past.Plan = history[0].Plan
	if err := c.beginPhase(past, history[0].From); err != nil {
		return err
	}
	for _, phase := range history[1:] { // The first phase has queued every later period.
		past.Plan = phase.Plan
		if err := resources.AddPhase(c.Tx, past, phase.From); err != nil {
			return err
		}
	}
	if err := messaging.EmitResourceWebhook(c.Op, resources.Row{}, r); err != nil {
		return err
	}
	return c.Audit("resource.create", r.Account, string(r.ID), "%s, %s", r.Product, r.Plan)
}

// checkNewResource validates a new resource, and returns it with the book's defaults filled in.
func (c *customer) checkNewResource(n NewResource) (r billing.Resource, err error) {
	e, err := c.Catalog.Choose(n.Product, c.Now)
	if err != nil {
		return r, err
	}
	plan, err := c.choosePlan(n.Product, "", n.Plan)
	if err != nil {
		return r, err
	}
	region, err := e.ChooseRegion(n.Region)
	if err != nil {
		return r, err
	}
	if other, exists, err := resources.Summary(c.Tx, n.ID); err != nil || exists {
		return r, cmp.Or(err, errIDInUse(c, "a resource", n.ID, other.Account))
	}

	r = billing.Resource{
		ID: n.ID, Name: n.Name, Account: n.Account, Product: n.Product, Plan: plan.ID, Region: region.ID, CreatedAt: c.Now,
	}
	merged, values, err := entitlement.MergeAttributes(e.Book, c.Catalog.Coming(r.Product, c.Now), r, n.Attributes)
	if err != nil {
		return r, err
	}
	r.Attributes = merged
	reasons, err := checkPlan(c.Op, c.account.Account, r, plan, values, c.Now)
	if err != nil {
		return r, err
	}
	return r, billing.Refuse(entitlement.CheckNewResource(e.Book, c.account.Account, region, reasons)...)
}

// checkPlan returns every reason why a resource with some attributes cannot go on a plan at a time.
func checkPlan(
	o *txn.Op, a billing.Account, r billing.Resource, plan *book.Plan, values book.Values, at time.Time,
) (_ []billing.Reason, err error) {
	r.Plan = plan.ID
	b := o.Catalog.At(r.Product, at).Book
	j := entitlement.Joining{Plan: entitlement.For(b, plan, a.Raised), Attributes: values}
	if plan.MaxResources != nil {
		onPlan := resources.Filter{Account: a.ID, Product: r.Product, Plan: plan.ID, Live: true}
		if j.Others, err = resources.Count(o.Tx, onPlan); err != nil {
			return nil, err
		}
	}
	var room []billing.Reason
	if plan.Prepaid != nil {
		h, err := loadSubscriptions(o, a, r.Product)
		if err != nil {
			return nil, err
		}
		j.Covered = subscription.AnyServes(h.Subscriptions, r)
		if j.Covered {
			if room, err = checkRoom(o, h, r); err != nil {
				return nil, err
			}
		}
	}
	withdrawn := entitlement.CheckWithdrawal(o.Catalog, r.Product, entitlement.Placement{Plan: r.Plan, Region: r.Region}, at)
	return slices.Concat(entitlement.CheckJoin(b, j), room, withdrawn), nil
}

// saveResource stores a changed resource, with its webhook. Every change of plan or state passes through here.
func (c *customer) saveResource(before, after resources.Row) error {
	return c.saveResourceFrom(before, after, c.Now)
}

// saveResourceFrom is saveResource for a change that took effect at an earlier time.
func (c *customer) saveResourceFrom(before, after resources.Row, from time.Time) error {
	if err := messaging.EmitResourceWebhook(c.Op, before, after); err != nil {
		return err
	}
	if err := resources.Save(c.Tx, after); err != nil {
		return err
	}
	if before.Plan == after.Plan && before.State() == after.State() {
		return nil
	}
	return c.beginPhase(after, from)
}

// beginPhase records a resource's plan and state from a time on.
func (c *customer) beginPhase(r resources.Row, from time.Time) error {
	if err := resources.AddPhase(c.Tx, r, from); err != nil {
		return err
	}
	if r.State() == billing.Released {
		if err := metering.EndBilling(c.Op, r); err != nil {
			return err
		}
	}
	return c.rateFrom(r.Product, from)
}

// rateFrom queues a product's periods for settlement, from the one that contains a time.
func (c *customer) rateFrom(product billing.ProductID, from time.Time) error {
	series := due.Series{Account: c.account.ID, Product: product}
	return due.Enqueue(c.Tx, metering.DuePeriodAt(c.Op, series, from, true))
}
