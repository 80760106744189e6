package accounting

import (
	"cmp"
	"slices"

	"meterbook/billing"
	"meterbook/store/internal/accounts"
	"meterbook/store/internal/resources"
	"meterbook/store/internal/subscriptions"
	"meterbook/store/internal/txn"
)

// lockForReuse locks, in the order that ingest does, a new resource's account and that of a released one with its id.
func lockForReuse(o *txn.Op, n NewResource) error {
	if !o.Concurrent() || o.Actor.IsCustomer() {
		return nil
	}
	old, _, err := resources.Summary(o.Tx, n.ID)
	if err != nil || old.ReleasedAt.IsZero() {
		return err
	}
	return accounts.Lock(o.Tx, old.Account, n.Account)
}

// freeResourceID retires the released resource that has a new one's id, if there is one. An account that has had the
// id before must ask for that, since its request may only be a late retry.
func (c *customer) freeResourceID(n NewResource) error {
	old, _, err := resources.Summary(c.Tx, n.ID)
	if err != nil || old.ReleasedAt.IsZero() || c.Actor.IsCustomer() {
		return err
	}
	earlier, err := resources.Predecessors(c.Tx, n.ID)
	if err != nil {
		return err
	}
	isOwn := func(r resources.Row) bool { return r.Account == n.Account }
	if !n.ReuseID && slices.ContainsFunc(append(earlier, old), isOwn) {
		return billing.Refuse(billing.Because(billing.AlreadyExists,
			"a resource with the id %q already exists, and has been released; send reuse_id to give the id to a new one",
			n.ID).About(string(n.ID), "", "").In("released"))
	}
	if err := billing.CheckText("reason", n.Reason); err != nil {
		return err
	}
	if retired, err := resources.Retire(c.Tx, old); err != nil || !retired {
		return cmp.Or(err, errIDTaken("a resource", n.ID))
	}
	if err := c.forgetFallBack(n.ID); err != nil {
		return err
	}
	return c.Audit("resource.reuse_id", n.Account, string(n.ID), "%s", cmp.Or(n.Reason, "its resource was released"))
}

// forgetFallBack keeps a renewal from taking a new resource for the one that fell back under the same id.
func (c *customer) forgetFallBack(id billing.ResourceID) error {
	all, err := subscriptions.All(c.Tx, subscriptions.Filter{Account: c.account.ID, Live: true})
	if err != nil {
		return err
	}
	for _, s := range all {
		if i := slices.Index(s.Paid.FellBack, id); i >= 0 {
			s.Paid.FellBack = slices.Delete(s.Paid.FellBack, i, i+1)
			if err := subscriptions.Save(c.Tx, s); err != nil {
				return err
			}
		}
	}
	return nil
}
