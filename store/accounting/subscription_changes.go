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
	Units *int64         // Nil keeps the current units, or gives a flat plan its one.
	Plan  billing.PlanID // Empty keeps the current plan.
	Consent
}

// Change upgrades or downgrades a subscription for the rest of its paid terms.
func (s *Service) Change(ctx context.Context, ch Change) (subscription.Quote, error) {
	return s.runOrder(txn.ForCustomers(ctx), ch.request(), ch.Consent, ch.place)
}

func (ch Change) place(o *txn.Op) (subscription.Quote, error) {
	return withSubscription(o, ch.ID, func(c *customer, sub subscription.Subscription) (subscription.Quote, error) {
		return c.change(sub, ch)
	})
}

func (c *customer) change(sub subscription.Subscription, ch Change) (q subscription.Quote, err error) {
	plan, err := c.choosePlan(sub.Product, sub.Plan, cmp.Or(ch.Plan, sub.Plan))
	if err != nil {
		return q, err
	}
	units := cmp.Or(ch.Units, new(subscription.UnitsOn(plan, sub.Selection())))
	if q, err = c.pricing(sub.Product).Change(sub, plan, *units); err != nil {
		return q, err
	}
	if err := c.moveDependents(sub, q.After); err != nil {
		return q, err
	}
	return q, c.placeOrder(&q, ch.Consent)
}

// moveDependents moves the resources that depend on a subscription to its new plan, and refuses a change that they do
// not fit. If the order then fails, the transaction rolls the moves back.
func (c *customer) moveDependents(before, after subscription.Subscription) error {
	h, err := c.holdings(before.Product)
	if err != nil {
		return err
	}
	var reasons []billing.Reason
	if last := before.LastSelection().Plan; last != before.Plan { // The change replaces that term's plan too.
		reasons = checkSelfService(c.Op, h.Book, last, after.Plan)
	}
	if after.Plan != before.Plan {
		reasons = append(reasons, entitlement.CheckWithdrawal(c.Catalog, after.Product, after.Placement(), c.Now)...)
	}
	if err := billing.Refuse(append(reasons, h.CheckChange(before, after)...)...); err != nil {
		return err
	}
	return c.moveResources(h.Followers(before, after.Plan, c.Now), after.Plan, c.Now)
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
		c.cancellation = &q.Order
		q.After = q.After.Expire(c.Now) // The dunning that follows stores this, and notifies the customer.
		return q, err
	})
}
