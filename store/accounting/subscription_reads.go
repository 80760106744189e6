package accounting

import (
	"context"

	"meterbook/billing"
	"meterbook/billing/notice"
	"meterbook/billing/subscription"
	"meterbook/store/internal/subscriptions"
	"meterbook/store/internal/txn"
)

// Subscription returns a subscription.
func (s *Service) Subscription(ctx context.Context, id billing.SubscriptionID) (subscription.Subscription, error) {
	ctx = txn.ForCustomers(ctx)
	return txn.Read(ctx, s.db, func(o *txn.Op) (subscription.Subscription, error) { return o.Subscription(id) })
}

// SubscriptionFilter narrows a list of subscriptions.
type SubscriptionFilter = subscriptions.Filter

// Subscriptions returns a page of the subscriptions that match a filter, soonest expiry first.
func (s *Service) Subscriptions(
	ctx context.Context, f SubscriptionFilter, p billing.Paging,
) (billing.Page[subscription.Subscription], error) {
	ctx = txn.ForCustomers(ctx)
	return txn.Read(ctx, s.db, func(o *txn.Op) (billing.Page[subscription.Subscription], error) {
		f.Account = o.Scope(f.Account)
		return subscriptions.List(o.Tx, f, p)
	})
}

// CountSubscriptions returns how many subscriptions match a filter.
func (s *Service) CountSubscriptions(ctx context.Context, f SubscriptionFilter) (int64, error) {
	ctx = txn.ForCustomers(ctx)
	return txn.Read(ctx, s.db, func(o *txn.Op) (int64, error) {
		f.Account = o.Scope(f.Account)
		return subscriptions.Count(o.Tx, f)
	})
}

// Dependents returns the resources that are suspended if a subscription expires.
func (s *Service) Dependents(ctx context.Context, sub subscription.Subscription) ([]billing.Resource, error) {
	return txn.ReadAccount(ctx, s.db, sub.Account, func(o *txn.Op) (all []billing.Resource, err error) {
		rows, err := dependentResources(o, sub)
		for _, r := range rows {
			all = append(all, r.Resource)
		}
		return all, err
	})
}

// ExpiryEffect returns what would become of a subscription's resources if it were not renewed.
func (s *Service) ExpiryEffect(ctx context.Context, sub subscription.Subscription) (notice.Facts, error) {
	return txn.ReadAccount(ctx, s.db, sub.Account, func(o *txn.Op) (notice.Facts, error) {
		a, err := o.Account(sub.Account)
		if err != nil {
			return notice.Facts{}, err
		}
		d, err := loadDunning(o, a.Account)
		if err != nil {
			return notice.Facts{}, err
		}
		return d.ExpiryFacts(sub), nil
	})
}

// Order returns an order.
func (s *Service) Order(ctx context.Context, id billing.OrderID) (subscription.Order, error) {
	ctx = txn.ForCustomers(ctx)
	return txn.Read(ctx, s.db, func(o *txn.Op) (subscription.Order, error) {
		order, found, err := subscriptions.Order(o.Tx, id)
		if err == nil && (!found || !o.CanSee(order.Account)) {
			err = billing.Missing("order", id.String())
		}
		return order, err
	})
}

// Orders returns a page of an account's orders: all, or one subscription's.
func (s *Service) Orders(
	ctx context.Context, account billing.AccountID, of billing.SubscriptionID, p billing.Paging,
) (billing.Page[subscription.Order], error) {
	return txn.ReadAccount(ctx, s.db, account, func(o *txn.Op) (billing.Page[subscription.Order], error) {
		return subscriptions.Orders(o.Tx, account, of, p)
	})
}
