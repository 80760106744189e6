package accounting

import (
	"cmp"
	"slices"

	"meterbook/billing"
	"meterbook/store/internal/accounts"
	"meterbook/store/internal/resources"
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
	return c.Audit("resource.reuse_id", n.Account, string(n.ID), "%s", cmp.Or(n.Reason, "its resource was released"))
}
