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
	Region  billing.RegionID // Empty for that of the first resource, or else the book's first.
	Units   int64
	Months  int
	Auto    bool // Renew it automatically, for the same term.
	// Coupon, if it has a code, is redeemed first. It stays unused if the purchase is refused or only previewed.
	Coupon CouponEntry
	// Trial starts with the plan's free term. Months is then the term that follows it, or zero for the shortest.
	Trial bool
	// Resources move onto the plan with the purchase. It is a pointer only so that a Purchase stays comparable.
	Resources *[]billing.ResourceID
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
	if _, err := c.choosePlan(p.Product, "", p.Plan); err != nil {
		return q, err
	}
	h, err := c.holdings(p.Product)
	if err != nil {
		return q, err
	}
	named, err := h.ChooseResources(*cmp.Or(p.Resources, new([]billing.ResourceID)), p.Region)
	if err != nil {
		return q, err
	}
	if len(named) > 0 {
		p.Region = named[0].Region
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
	moving := slices.DeleteFunc(named, sub.Serves)
	for _, r := range moving {
		reasons = append(reasons, checkSelfService(c.Op, e.Book, r.Plan, sub.Plan)...)
	}
	if err := billing.Refuse(reasons...); err != nil {
		return q, err
	}
	if q, err = c.pricePurchase(sub, p); err != nil {
		return q, err
	}
	if err := billing.Refuse(h.CheckPurchase(q.After, moving)...); err != nil {
		return q, err
	}
	if err := c.placeOrder(&q, p.Consent); err != nil || p.Preview {
		return q, err
	}
	return q, c.moveResources(moving, sub.Plan, c.Now)
}

// pricePurchase prices a subscription's first term, which is paid or a trial.
func (c *customer) pricePurchase(sub subscription.Subscription, p Purchase) (q subscription.Quote, err error) {
	pricing := c.pricing(p.Product)
	if p.Trial {
		var trials int64
		earlier := subscriptions.Filter{Account: p.Account, Product: p.Product, Trial: true}
		if trials, err = subscriptions.Count(c.Tx, earlier); err != nil {
			return q, err
		}
		p.Months = cmp.Or(p.Months, sub.AutoMonths(pricing.Book))
		q, err = pricing.StartTrial(sub, p.Months, trials > 0)
	} else {
		q, err = pricing.Purchase(sub, p.Months)
	}
	if p.Auto {
		q.After.Renewal = subscription.Auto
		q.After.RenewalMonths = p.Months
	}
	return q, err
}
