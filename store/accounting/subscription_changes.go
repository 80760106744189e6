package accounting

import (
	"cmp"
	"context"
	"slices"

	"meterbook/billing"
	"meterbook/billing/entitlement"
	"meterbook/billing/subscription"
	"meterbook/store/internal/resources"
	"meterbook/store/internal/subscriptions"
	"meterbook/store/internal/txn"
)

// Change is a request for other units, another prepaid plan, or both.
type Change struct {
	ID    billing.SubscriptionID
	Units *int64         // Nil keeps the current units.
	Plan  billing.PlanID // Empty keeps the current plan.
	Consent
}

// Change upgrades or downgrades a subscription for the rest of its paid terms.
func (s *Service) Change(ctx context.Context, ch Change) (subscription.Quote, error) {
	return s.runOrder(txn.ForCustomers(ctx), ch.request(), ch.Consent, ch.place)
}

func (ch Change) place(o *txn.Op) (subscription.Quote, error) {
	return withSubscription(o, ch.ID, func(c *customer, sub subscription.Subscription) (q subscription.Quote, err error) {
		pricing := c.pricing(sub.Product)
		plan, err := pricing.Book.ChoosePlan(cmp.Or(ch.Plan, sub.Plan))
		if err != nil {
			return q, err
		}
		if q, err = pricing.Change(sub, plan, *cmp.Or(ch.Units, &sub.Units)); err != nil {
			return q, err
		}
		if plan.ID != sub.Plan {
			if err := c.moveDependents(sub, q.After); err != nil {
				return q, err
			}
		}
		return q, c.placeOrder(&q, ch.Consent)
	})
}

// moveDependents moves the resources that depend on a subscription to its new plan. If the order then fails, the
// transaction rolls the moves back.
func (c *customer) moveDependents(before, after subscription.Subscription) error {
	rows, err := dependentResources(c.Op, before)
	if err != nil {
		return err
	}
	if err := c.checkMove(rows, after); err != nil {
		return err
	}
	for _, r := range rows {
		moved := r
		moved.Plan = after.Plan
		if err := c.saveResource(r, moved); err != nil {
			return err
		}
	}
	return nil
}

// checkMove refuses to move resources to a subscription's plan if it cannot take them, or is being withdrawn.
func (c *customer) checkMove(rows []resources.Row, to subscription.Subscription) error {
	onPlan := resources.Filter{Account: to.Account, Product: to.Product, Plan: to.Plan, Live: true}
	others, err := resources.Count(c.Tx, onPlan)
	if err != nil {
		return err
	}
	moving := make([]entitlement.Entitled, len(rows))
	for i, r := range rows {
		moving[i] = entitlement.Of(c.Catalog, r.Resource, c.account.Raised, c.Now)
	}
	b := c.Catalog.At(to.Product, c.Now).Book
	plan := entitlement.For(b, b.Plan(to.Plan), c.account.Raised)
	reasons := slices.Concat(
		entitlement.CheckWithdrawal(c.Catalog, to.Product, to.Placement(), c.Now),
		entitlement.CheckJoinTogether(b, plan, others, moving))
	return billing.Refuse(reasons...)
}

// dependentResources returns the resources that a subscription covers, and no other active one does.
func dependentResources(o *txn.Op, sub subscription.Subscription) ([]resources.Row, error) {
	all, err := subscriptions.All(o.Tx, subscriptions.Filter{Account: sub.Account, Product: sub.Product, Live: true})
	if err != nil || sub.HasSubstitute(all) {
		return nil, err
	}
	onPlan := resources.Filter{Account: sub.Account, Product: sub.Product, Plan: sub.Plan, Live: true}
	rows, err := resources.All(o.Tx, onPlan)
	return slices.DeleteFunc(rows, func(r resources.Row) bool { return !sub.Serves(r.Resource) }), err
}

// Cancellation is a request to end a subscription now.
type Cancellation struct {
	ID billing.SubscriptionID
	Consent
}

// Cancel refunds the rest of a subscription's terms, as a downgrade to no units, and expires it. It is for the staff.
func (s *Service) Cancel(ctx context.Context, ca Cancellation) (subscription.Quote, error) {
	return s.runOrder(ctx, ca.request(), ca.Consent, ca.place)
}

func (ca Cancellation) place(o *txn.Op) (subscription.Quote, error) {
	return withSubscription(o, ca.ID, func(c *customer, sub subscription.Subscription) (subscription.Quote, error) {
		q, err := c.pricing(sub.Product).Cancel(sub)
		if err != nil {
			return q, err
		}
		err = c.placeOrder(&q, ca.Consent)
		q.After = q.After.Expire(c.Now) // The dunning that follows stores this, and notifies the customer.
		return q, err
	})
}
