package txn

import (
	"cmp"

	"meterbook/billing"
	"meterbook/billing/bill"
	"meterbook/billing/catalog"
	"meterbook/billing/subscription"
	"meterbook/store/internal/accounts"
	"meterbook/store/internal/bills"
	"meterbook/store/internal/commitments"
	"meterbook/store/internal/coupons"
	"meterbook/store/internal/ledger"
	"meterbook/store/internal/resources"
	"meterbook/store/internal/subscriptions"
)

// BillSummary returns a bill without its lines, if the actor may see it.
func (o *Op) BillSummary(id billing.BillID) (bill.Summary, error) {
	s, found, err := bills.Get(o.Tx, id)
	if err == nil && (!found || !o.CanSee(s.Account)) {
		return bill.Summary{}, billing.Missing("bill", id.String())
	}
	return s, err
}

// Bill returns a bill with its lines, if the actor may see it.
func (o *Op) Bill(id billing.BillID) (bill.Bill, error) {
	s, err := o.BillSummary(id)
	if err != nil {
		return bill.Bill{}, err
	}
	b, err := bills.Load(o.Tx, s)
	if err != nil {
		return b, err
	}
	b.ExpiredCredit, err = ledger.ExpiredCredit(o.Tx, id)
	return b, err
}

// Account returns an account, if the actor may see it. In a write it also locks the account.
func (o *Op) Account(id billing.AccountID) (accounts.Row, error) {
	if !o.CanSee(id) {
		return accounts.Row{}, billing.Missing("account", id)
	}
	a, err := accounts.Get(o.Tx, id)
	if err != nil || !a.HasContracts {
		return a, err
	}
	if a.Coupons, err = coupons.Discounts(o.Tx, id); err != nil {
		return a, err
	}
	a.Commitments, err = commitments.OfAccount(o.Tx, id)
	return a, err
}

// OpenAccount is Account for a change that a closed account does not take.
func (o *Op) OpenAccount(id billing.AccountID) (accounts.Row, error) {
	a, err := o.Account(id)
	return a, cmp.Or(err, a.CheckOpen())
}

// Resource returns a resource, if the actor may see it. To a customer, an id that has passed to another account still
// stands for their own resource.
func (o *Op) Resource(id billing.ResourceID) (resources.Row, error) {
	r, err := resources.Get(o.Tx, id)
	if err == nil && !o.CanSee(r.Account) {
		return resources.InAccount(o.Tx, o.Actor.Account, id)
	}
	return r, err
}

// Subscription returns a subscription, if the actor may see it.
func (o *Op) Subscription(id billing.SubscriptionID) (subscription.Subscription, error) {
	sub, err := subscriptions.Get(o.Tx, id)
	if err == nil && !o.CanSee(sub.Account) {
		return subscription.Subscription{}, billing.Missing("subscription", id)
	}
	return sub, err
}

// VisibleCatalog returns the price books as the actor may see them. A customer sees only their own private plans.
func (o *Op) VisibleCatalog() (*catalog.Catalog, error) {
	if !o.Actor.IsCustomer() || !o.Catalog.HasPrivatePlans() {
		return o.Catalog, nil
	}
	held, err := accounts.HeldPlans(o.Tx, o.Actor.Account)
	return o.Catalog.VisibleTo(held), err
}
