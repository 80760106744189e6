package accounting

import (
	"time"

	"meterbook/billing"
	"meterbook/billing/book"
	"meterbook/billing/entitlement"
	"meterbook/billing/subscription"
	"meterbook/store/internal/resources"
	"meterbook/store/internal/subscriptions"
	"meterbook/store/internal/txn"
)

// loadSubscriptions returns an account's holdings of a product, without the resources.
func loadSubscriptions(o *txn.Op, a billing.Account, product billing.ProductID) (h subscription.Holdings, err error) {
	h = subscription.Holdings{Book: o.Catalog.At(product, o.Now).Book, Raised: a.Raised, Now: o.Now}
	h.Subscriptions, err = subscriptions.All(o.Tx, subscriptions.Filter{Account: a.ID, Product: product, Live: true})
	return h, err
}

// addResources adds an account's resources to its holdings.
func addResources(o *txn.Op, id billing.AccountID, h subscription.Holdings) (subscription.Holdings, error) {
	rows, err := resources.All(o.Tx, resources.Filter{Account: id, Product: h.Book.Product, Live: true})
	for _, r := range rows {
		h.Resources = append(h.Resources, r.Resource)
	}
	return h, err
}

// holdings returns the account's subscriptions and resources of a product.
func (c *customer) holdings(product billing.ProductID) (subscription.Holdings, error) {
	h, err := loadSubscriptions(c.Op, c.account.Account, product)
	if err != nil {
		return h, err
	}
	return addResources(c.Op, c.account.ID, h)
}

// checkRoom returns every reason why some subscriptions leave no room for a resource on a prepaid plan. It reads the
// account's other resources only if they matter.
func checkRoom(o *txn.Op, h subscription.Holdings, r billing.Resource) ([]billing.Reason, error) {
	if !h.CanLimitResources(h.Book.Plan(r.Plan)) {
		return nil, nil
	}
	h, err := addResources(o, r.Account, h)
	return h.CheckResource(r), err
}

// choosePlan returns the plan that the actor names for a resource or subscription, which is on another or is new. To a
// customer, other accounts' private plans do not exist, and their own can be neither chosen nor left.
func (c *customer) choosePlan(product billing.ProductID, from, to billing.PlanID) (*book.Plan, error) {
	visible, err := c.VisibleCatalog()
	if err != nil {
		return nil, err
	}
	b := visible.At(product, c.Now).Book
	plan, err := b.ChoosePlan(to)
	if err != nil {
		return nil, err
	}
	return plan, billing.Refuse(checkSelfService(c.Op, b, from, plan.ID)...)
}

// checkSelfService returns the reasons why the actor cannot go from one plan to another. Only a customer has any.
func checkSelfService(o *txn.Op, b *book.Book, from, to billing.PlanID) []billing.Reason {
	if !o.Actor.IsCustomer() {
		return nil
	}
	return entitlement.CheckSelfService(b, from, to)
}

// moveResources puts some resources on a plan from a time on. The caller has checked that it allows them.
func (c *customer) moveResources(moving []billing.Resource, to billing.PlanID, from time.Time) error {
	for _, r := range moving {
		before, err := c.Resource(r.ID)
		if err != nil {
			return err
		}
		moved := before
		moved.Plan = to
		if err := c.saveResourceFrom(before, moved, from); err != nil {
			return err
		}
	}
	return nil
}
