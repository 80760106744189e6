package accounting

import (
	"cmp"
	"context"
	"slices"

	"meterbook/billing"
	"meterbook/billing/entitlement"
	"meterbook/billing/subscription"
	"meterbook/store/internal/subscriptions"
	"meterbook/store/internal/txn"
)

// Purchase is a request for a new subscription.
type Purchase struct {
	ID      billing.SubscriptionID
	Account billing.AccountID
	Product billing.ProductID
	Plan    billing.PlanID
	Region  billing.RegionID // Empty for the book's first.
	Units   int64
	Months  int
	Auto    bool // Renew it automatically, for the same term.
	// Coupon, if it has a code, is redeemed first. It stays unused if the purchase is refused or only previewed.
	Coupon CouponEntry
	Consent
}

// Purchase buys units for a term. For a customer the id is generated, and only starts with the one given.
func (s *Service) Purchase(ctx context.Context, p Purchase) (subscription.Quote, error) {
	ctx = txn.ForCustomers(ctx)
	err := cmp.Or(billing.CheckID("id", p.ID), billing.CheckName("account", p.Account), billing.CheckName("plan", p.Plan))
	if err != nil {
		return subscription.Quote{}, err
	}
	if err := ThrottleCoupon(ctx, s.db, p.Coupon); err != nil {
		return subscription.Quote{}, err
	}
	return s.runOrder(ctx, p.request(), p.Consent, func(o *txn.Op) (subscription.Quote, error) {
		return withCustomerResult(o, p.Account, func(c *customer) (subscription.Quote, error) { return c.purchase(p) })
	})
}

func (c *customer) purchase(p Purchase) (q subscription.Quote, err error) {
	if p.Coupon.Code != "" {
		if _, err := c.redeem(p.Coupon.Code); err != nil {
			return q, err
		}
	}
	e, err := c.Catalog.Choose(p.Product, c.Now)
	if err != nil {
		return q, err
	}
	if _, err := e.ChoosePlan(p.Plan); err != nil {
		return q, err
	}
	region, err := e.ChooseRegion(p.Region)
	if err != nil {
		return q, err
	}
	if c.Actor.IsCustomer() {
		p.ID = generateID[billing.SubscriptionID](string(p.ID))
	}
	if other, err := subscriptions.Get(c.Tx, p.ID); billing.CodeOf(err) != billing.NotFound {
		return q, cmp.Or(err, errIDInUse(c, "a subscription", p.ID, other.Account))
	}

	sub := subscription.Subscription{
		ID: p.ID, Account: p.Account, Product: p.Product, Plan: p.Plan, Region: region.ID, Units: p.Units,
	}
	reasons := slices.Concat(
		entitlement.CheckCurrency(e.Book, c.account.Account),
		entitlement.CheckWithdrawal(c.Catalog, p.Product, sub.Placement(), c.Now))
	if err := billing.Refuse(reasons...); err != nil {
		return q, err
	}
	if q, err = c.pricing(p.Product).Purchase(sub, p.Months); err != nil {
		return q, err
	}
	if p.Auto {
		q.After.Renewal = subscription.Auto
		q.After.RenewalMonths = p.Months
	}
	return q, c.placeOrder(&q, p.Consent)
}
