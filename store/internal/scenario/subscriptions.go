package scenario

import (
	"fmt"

	"meterbook/billing"
	"meterbook/billing/subscription"
	"meterbook/store/accounting"
	. "meterbook/store/storetest"
)

// Purchase returns a request for one month of a plan. The subscription has the account's id.
func Purchase(account billing.AccountID, product billing.ProductID, plan billing.PlanID, units int64) accounting.Purchase {
	return accounting.Purchase{
		ID: billing.SubscriptionID(account), Account: account, Product: product, Plan: plan, Units: units, Months: 1,
	}
}

// Buy makes the purchase that Purchase describes.
func Buy(
	s *Shop, account billing.AccountID, product billing.ProductID, plan billing.PlanID, units int64,
) subscription.Order {
	return Must(s.Store.Purchase(s.Ctx, Purchase(account, product, plan, units))).Order
}

// Resize changes a subscription's number of units.
func Resize(s *Shop, id billing.SubscriptionID, units int64) subscription.Order {
	return Must(s.Store.Change(s.Ctx, accounting.Change{ID: id, Units: &units})).Order
}

// Renew renews a subscription for a month.
func Renew(s *Shop, id billing.SubscriptionID) subscription.Order {
	return Must(s.Store.Renew(s.Ctx, accounting.Renewal{ID: id, Months: 1})).Order
}

// Cancel cancels a subscription, and returns the refund's order.
func Cancel(s *Shop, id billing.SubscriptionID) subscription.Order {
	return Must(s.Store.Cancel(s.Ctx, accounting.Cancellation{ID: id})).Order
}

// SetMode sets how a subscription renews, a month at a time.
func SetMode(s *Shop, id billing.SubscriptionID, mode subscription.Mode) {
	Must(s.Store.SetRenewal(s.Ctx, id, mode, 1))
}

// WantTerm checks a subscription's state and local expiry, like "active 05-01 00:00".
func WantTerm(s *Shop, id billing.SubscriptionID, want string) {
	s.T.Helper()
	sub := Must(s.Store.Subscription(s.Ctx, id))
	s.Want("the subscription "+string(id), fmt.Sprint(sub.State, " ", Local(sub.ExpiresAt)), want)
}

// OrdersOf returns the first page of an account's orders.
func OrdersOf(s *Shop, account billing.AccountID) []subscription.Order {
	return Must(s.Store.Orders(s.Ctx, account, "", billing.Paging{})).Items
}
