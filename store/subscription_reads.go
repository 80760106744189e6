package store

import (
	"context"

	"meterbook/billing"
	"meterbook/billing/subscription"
	"meterbook/store/internal/subscriptions"
)

func (o *op) subscription(id billing.SubscriptionID) (subscription.Subscription, error) {
	sub, err := subscriptions.Get(o.Tx, id)
	if err == nil && !o.sees(sub.Account) {
		return subscription.Subscription{}, billing.Missing("subscription", id)
	}
	return sub, err
}

// Subscription returns a subscription.
func (s *Store) Subscription(ctx context.Context, id billing.SubscriptionID) (subscription.Subscription, error) {
	ctx = forCustomers(ctx)
	return read(ctx, s, func(o *op) (subscription.Subscription, error) { return o.subscription(id) })
}

// SubscriptionFilter narrows a list of subscriptions.
type SubscriptionFilter = subscriptions.Filter

// Subscriptions returns a page of those that pass, soonest expiry first.
func (s *Store) Subscriptions(ctx context.Context, f SubscriptionFilter, p billing.Paging) (billing.Page[subscription.Subscription], error) {
	ctx = forCustomers(ctx)
	return read(ctx, s, func(o *op) (billing.Page[subscription.Subscription], error) {
		f.Account = o.within(f.Account)
		return subscriptions.List(o.Tx, f, p)
	})
}

// CountSubscriptions returns how many pass.
func (s *Store) CountSubscriptions(ctx context.Context, f SubscriptionFilter) (int64, error) {
	ctx = forCustomers(ctx)
	return read(ctx, s, func(o *op) (int64, error) {
		f.Account = o.within(f.Account)
		return subscriptions.Count(o.Tx, f)
	})
}

// Dependents returns the resources that stop if a subscription does.
func (s *Store) Dependents(ctx context.Context, sub subscription.Subscription) ([]billing.Resource, error) {
	return readAccount(ctx, s, sub.Account, func(o *op) (all []billing.Resource, err error) {
		rows, err := o.dependents(sub)
		for _, r := range rows {
			all = append(all, r.Resource)
		}
		return all, err
	})
}

// Order returns an order.
func (s *Store) Order(ctx context.Context, id billing.OrderID) (subscription.Order, error) {
	ctx = forCustomers(ctx)
	return read(ctx, s, func(o *op) (subscription.Order, error) {
		order, found, err := subscriptions.Order(o.Tx, id)
		if err == nil && (!found || !o.sees(order.Account)) {
			err = billing.Missing("order", id.String())
		}
		return order, err
	})
}

// Orders returns a page of an account's orders: all, or one subscription's.
func (s *Store) Orders(ctx context.Context, account billing.AccountID, of billing.SubscriptionID, p billing.Paging) (billing.Page[subscription.Order], error) {
	return readAccount(ctx, s, account, func(o *op) (billing.Page[subscription.Order], error) {
		return subscriptions.Orders(o.Tx, account, of, p)
	})
}
