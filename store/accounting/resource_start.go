package accounting

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"slices"
	"time"

	"meterbook/billing"
	"meterbook/billing/bill"
	"meterbook/billing/entitlement"
	"meterbook/billing/rating"
	"meterbook/store/db"
	"meterbook/store/internal/resources"
	"meterbook/store/internal/txn"
	"meterbook/store/metering"
)

// Backdate says that a resource began earlier than was recorded.
type Backdate struct {
	Resource billing.ResourceID
	Start    time.Time
	Reason   string
	Preview  bool // Change nothing. It needs no reason.
}

// BackdateResource moves a resource's start earlier, and returns what that bills. Settlement issues the bills, and
// adjusts the periods that have one. Moving it to the start that it has changes nothing.
func (s *Service) BackdateResource(ctx context.Context, b Backdate) (bill.Backdating, error) {
	start := b.Start.Truncate(billing.Precision)
	// Rating can take long, so it is not done under the account's lock.
	effect, err := txn.Read(ctx, s.db, func(o *txn.Op) (bill.Backdating, error) {
		r, err := o.Resource(b.Resource)
		if err != nil || start.Equal(r.CreatedAt) {
			return bill.Backdating{}, err
		}
		return metering.PreviewBackdating(o, r, start)
	})
	if err != nil || b.Preview {
		return effect, err
	}
	if err := billing.CheckRequiredText("reason", b.Reason); err != nil {
		return effect, err
	}
	return effect, s.db.Transact(ctx, db.Write, func(o *txn.Op) error {
		return BackdateAll(o, map[billing.ResourceID]time.Time{b.Resource: start}, b.Reason)
	})
}

// BackdateAll moves the start of each of some resources earlier, unless it is that early already.
func BackdateAll(o *txn.Op, starts map[billing.ResourceID]time.Time, reason string) error {
	for _, id := range slices.Sorted(maps.Keys(starts)) {
		r, err := o.Resource(id)
		if err == nil {
			err = withCustomer(o, r.Account, func(c *customer) error { return c.backdate(id, starts[id], reason) })
		}
		if err != nil {
			return fmt.Errorf("move the start of the resource %s: %w", id, err)
		}
	}
	return nil
}

func (c *customer) backdate(id billing.ResourceID, start time.Time, reason string) error {
	r, err := c.Resource(id) // Again, now that the account is locked.
	if err != nil || !start.Before(r.CreatedAt) {
		return err
	}
	phases, err := metering.EarlierPhases(c.Op, r, start)
	if err != nil {
		return err
	}
	if err := resources.StartEarlier(c.Tx, r, phases); err != nil {
		return err
	}
	if err := c.rateFrom(r.Product, start); err != nil {
		return err
	}
	return c.auditStart(r.Resource, start, reason)
}

func (c *customer) auditStart(r billing.Resource, start time.Time, reason string) error {
	return c.Audit("resource.backdate", r.Account, string(r.ID), "from %s to %s: %s",
		r.CreatedAt.UTC().Format(time.RFC3339), start.UTC().Format(time.RFC3339), reason)
}

// PreviewResource returns the resource that CreateResource would create, and what its earlier start would bill.
func (s *Service) PreviewResource(ctx context.Context, n NewResource) (entitlement.Entitled, bill.Backdating, error) {
	start := n.CreatedAt.Truncate(billing.Precision)
	n.CreatedAt = time.Time{}
	r, err := s.createResource(ctx, n, db.DryRun)
	if err != nil || start.IsZero() || !start.Before(r.CreatedAt) {
		return r, bill.Backdating{}, cmp.Or(err, checkNotAhead(start, r.CreatedAt))
	}
	effect, err := txn.Read(ctx, s.db, func(o *txn.Op) (bill.Backdating, error) {
		return metering.PreviewBackdating(o, resources.Row{Resource: r.Resource}, start)
	})
	r.CreatedAt = start
	return r, effect, err
}

// checkNotAhead refuses a start in the future, beyond what a caller's fast clock explains.
func checkNotAhead(start, now time.Time) error {
	if start.After(now.Add(rating.MaxBehind)) {
		return billing.Invalidf("created_at", "is in the future")
	}
	return nil
}

// insertNewResource stores a resource that has been checked: from now, or from the earlier start that was asked for.
func (c *customer) insertNewResource(r billing.Resource, n NewResource) error {
	history := billing.History{{From: c.Now, Plan: r.Plan, State: billing.Active}}
	start := n.CreatedAt.Truncate(billing.Precision)
	if err := cmp.Or(checkNotAhead(start, c.Now), billing.CheckText("reason", n.Reason)); err != nil {
		return err
	}
	if start.IsZero() || !start.Before(c.Now) {
		return c.insertResource(r, history)
	}
	phases, err := metering.EarlierPhases(c.Op, resources.Row{Resource: r}, start)
	if err != nil {
		return err
	}
	started := r
	started.CreatedAt = start
	if err := c.insertResource(started, history.After(phases...)); err != nil {
		return err
	}
	return c.auditStart(r, start, cmp.Or(n.Reason, "created with an earlier start"))
}
