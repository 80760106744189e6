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

// withSubscription runs a change on a subscription as it is once its account is locked and reviewed.
func withSubscription[T any](o *txn.Op, id billing.SubscriptionID, change func(*customer, subscription.Subscription) (T, error)) (T, error) {
	sub, err := o.Subscription(id)
	if err != nil {
		return *new(T), err
	}
	return withCustomerResult(o, sub.Account, func(c *customer) (T, error) {
		if sub, err = o.Subscription(id); err != nil {
			return *new(T), err
		}
		return change(c, sub)
	})
}

// Renewal asks for another term.
type Renewal struct {
	ID     billing.SubscriptionID
	Months int
	Consent
}

// Renew buys another term.
func (s *Service) Renew(ctx context.Context, r Renewal) (subscription.Quote, error) {
	ctx = txn.ForCustomers(ctx)
	return placeOrder(ctx, s, r.request(), r.Consent, func(o *txn.Op) (subscription.Quote, error) { return renew(o, r) })
}

func renew(o *txn.Op, r Renewal) (subscription.Quote, error) {
	return withSubscription(o, r.ID, func(c *customer, sub subscription.Subscription) (subscription.Quote, error) {
		q, err := c.pricing(sub.Product).Renew(sub, r.Months)
		if err != nil {
			return q, err
		}
		return q, c.order(&q, r.Consent)
	})
}

// Change asks for other units, another prepaid plan, or both.
type Change struct {
	ID    billing.SubscriptionID
	Units *int64         // Nil keeps them.
	Plan  billing.PlanID // Empty keeps it.
	Consent
}

// Change upgrades or downgrades a subscription for the rest of its paid terms.
func (s *Service) Change(ctx context.Context, ch Change) (subscription.Quote, error) {
	ctx = txn.ForCustomers(ctx)
	return placeOrder(ctx, s, ch.request(), ch.Consent, func(o *txn.Op) (subscription.Quote, error) {
		return withSubscription(o, ch.ID, func(c *customer, sub subscription.Subscription) (subscription.Quote, error) { return c.change(sub, ch) })
	})
}

func (c *customer) change(sub subscription.Subscription, ch Change) (q subscription.Quote, err error) {
	pricing := c.pricing(sub.Product)
	plan, err := pricing.Book.ChoosePlan(cmp.Or(ch.Plan, sub.Plan))
	if err != nil {
		return q, err
	}
	if q, err = pricing.Change(sub, plan, *cmp.Or(ch.Units, &sub.Units)); err != nil {
		return q, err
	}
	if plan.ID != sub.Plan {
		if err := c.takeAlong(sub, q.After); err != nil {
			return q, err
		}
	}
	return q, c.order(&q, ch.Consent)
}

// takeAlong moves the resources that depend on a subscription to its new plan.
// If the order then fails, the transaction takes the moves back.
func (c *customer) takeAlong(before, after subscription.Subscription) error {
	dependents, err := dependents(c.Op, before)
	if err != nil {
		return err
	}
	b := c.Catalog.At(before.Product, c.Now).Book
	j := entitlement.Joining{Plan: entitlement.For(b, b.Plan(after.Plan), c.account.Raised), Covered: true}
	if j.Others, err = resources.Count(c.Tx, resources.Filter{Account: after.Account, Product: after.Product, Plan: after.Plan, Live: true}); err != nil {
		return err
	}
	reasons := Lasting(c.Op, after.Product, entitlement.Placement{Plan: after.Plan, Region: after.Region}, c.Now)
	for _, r := range dependents {
		j.Attributes = Entitled(c.Op, r.Resource, nil).Values
		for _, reason := range entitlement.CheckJoin(b, j) {
			reason.Message, reason.Resource = string(r.ID)+": "+reason.Message, r.ID
			reasons = append(reasons, reason)
		}
		moved := r
		moved.Plan, j.Others = after.Plan, j.Others+1
		if err := c.saveResource(r, moved); err != nil {
			return err
		}
	}
	return billing.Refuse(reasons...)
}

// dependents returns the resources that no other running subscription covers.
func dependents(o *txn.Op, sub subscription.Subscription) ([]resources.Row, error) {
	all, err := subscriptions.All(o.Tx, subscriptions.Filter{Account: sub.Account, Product: sub.Product, Live: true})
	if err != nil || slices.ContainsFunc(all, func(other subscription.Subscription) bool {
		return other.ID != sub.ID && other.State == subscription.Active && other.Plan == sub.Plan && other.Region == sub.Region
	}) {
		return nil, err
	}
	onPlan, err := resources.All(o.Tx, resources.Filter{Account: sub.Account, Product: sub.Product, Plan: sub.Plan, Live: true})
	return slices.DeleteFunc(onPlan, func(r resources.Row) bool { return !sub.Serves(r.Resource) }), err
}

// Cancellation asks for a subscription to end now.
type Cancellation struct {
	ID billing.SubscriptionID
	Consent
}

// Cancel is an admin's downgrade to nothing, after which the subscription has expired.
func (s *Service) Cancel(ctx context.Context, ca Cancellation) (subscription.Quote, error) {
	return placeOrder(ctx, s, ca.request(), ca.Consent, func(o *txn.Op) (subscription.Quote, error) {
		return withSubscription(o, ca.ID, func(c *customer, sub subscription.Subscription) (subscription.Quote, error) {
			q, err := c.pricing(sub.Product).Cancel(sub)
			if err != nil {
				return q, err
			}
			err = c.order(&q, ca.Consent)
			q.After = q.After.Expire(c.Now) // The review that follows stores this, and tells the customer.
			return q, err
		})
	})
}

// SetRenewal changes how a subscription is renewed. Zero months keep its own.
func (s *Service) SetRenewal(ctx context.Context, id billing.SubscriptionID, mode subscription.Mode, months int) (subscription.Subscription, error) {
	ctx = txn.ForCustomers(ctx)
	return txn.Write(ctx, s.db, func(o *txn.Op) (subscription.Subscription, error) {
		return withSubscription(o, id, func(c *customer, sub subscription.Subscription) (subscription.Subscription, error) {
			pricing := subscription.Pricing{Book: c.Catalog.At(sub.Product, sub.LastDay(c.Now)).Book, Now: c.Now}
			sub, err := pricing.SetRenewal(sub, cmp.Or(mode, sub.Renewal), months)
			if err != nil {
				return sub, err
			}
			if err := c.saveSubscription(sub, false); err != nil {
				return sub, err
			}
			return sub, c.Audit("subscription.set_renewal", sub.Account, string(id), "%s", sub.Renewal)
		})
	})
}
