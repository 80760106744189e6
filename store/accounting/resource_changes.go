package accounting

import (
	"cmp"
	"context"
	"time"

	"meterbook/billing"
	"meterbook/billing/book"
	"meterbook/billing/calendar"
	"meterbook/billing/entitlement"
	"meterbook/billing/notice"
	"meterbook/store/internal/resources"
	"meterbook/store/internal/txn"
)

// ChangeResource moves a resource to a plan, reports attributes, or both. An
// empty plan keeps its own, and attributes that are left out keep their values.
func (s *Service) ChangeResource(
	ctx context.Context, id billing.ResourceID, planID billing.PlanID, attributes billing.Data,
) (entitlement.Entitled, error) {
	if len(attributes) == 0 {
		ctx = txn.ForCustomers(ctx) // Only the service reports attributes.
	}
	return s.changeResource(ctx, id, func(c *customer, r *resources.Row) error {
		return c.changePlan(r, planID, attributes)
	})
}

func (c *customer) changePlan(r *resources.Row, planID billing.PlanID, attributes billing.Data) error {
	before := entitlement.Of(c.Catalog, r.Resource, c.account.Raised, c.Now)
	b := before.Book
	merged, values, err := entitlement.MergeAttributes(b, c.Catalog.Coming(r.Product, c.Now), r.Resource, attributes)
	if err != nil {
		return err
	}
	r.Attributes = merged
	if planID == "" || planID == r.Plan {
		return c.checkReport(before, r.Resource, values)
	}
	plan, err := c.choosePlan(r.Product, r.Plan, planID)
	if err != nil {
		return err
	}
	reasons, err := checkPlan(c.Op, c.account.Account, r.Resource, plan, values, c.Now)
	if err != nil {
		return err
	}
	if err := billing.Refuse(reasons...); err != nil {
		return err
	}
	r.Plan = plan.ID
	return c.Audit("resource.change_plan", r.Account, string(r.ID), "%s to %s", before.Plan, r.Plan)
}

// checkReport refuses new attributes that a resource's plan, or the units that cover it, do not allow.
func (c *customer) checkReport(before entitlement.Entitled, r billing.Resource, values book.Values) error {
	reasons := entitlement.CheckAttributes(before.Book, before.Terms, before.Values, values)
	if before.Terms.Prepaid == nil {
		return billing.Refuse(reasons...)
	}
	h, err := loadSubscriptions(c.Op, c.account.Account, r.Product)
	if err != nil {
		return err
	}
	room, err := checkRoom(c.Op, h, r)
	return cmp.Or(err, billing.Refuse(append(reasons, room...)...))
}

// ReleaseResource ends a resource for good. Releasing it again changes nothing.
func (s *Service) ReleaseResource(ctx context.Context, id billing.ResourceID) (entitlement.Entitled, error) {
	ctx = txn.ForCustomers(ctx)
	released, err := s.changeResource(ctx, id, func(c *customer, r *resources.Row) error {
		if err := c.checkSelfService(r.Product); err != nil {
			return err
		}
		r.ReleasedAt = c.Now
		r.Release = billing.Deadline{}
		if err := c.notifyOfResource(notice.Released, r.Resource, billing.ByCustomer); err != nil {
			return err
		}
		return c.Audit("resource.release", r.Account, string(id), "")
	})
	if reasons := billing.ReasonsOf(err); len(reasons) == 1 && reasons[0].Code == billing.AlreadyReleased {
		return s.Resource(ctx, id)
	}
	return released, err
}

// HoldResource suspends a resource by an admin's decision or, if hold is false, lifts that suspension. It never lifts
// one for debt or expiry.
func (s *Service) HoldResource(ctx context.Context, id billing.ResourceID, hold bool) (entitlement.Entitled, error) {
	return s.changeResource(ctx, id, func(c *customer, r *resources.Row) error {
		switch held := !r.Holds.Admin.IsZero(); {
		case hold && !held:
			return c.addAdminHold(r)
		case !hold && held:
			return c.liftAdminHold(r)
		}
		return nil
	})
}

func (c *customer) addAdminHold(r *resources.Row) error {
	r.Holds.Admin = c.Now
	if err := c.notifyOfResource(notice.Suspended, r.Resource, billing.ByAdmin); err != nil {
		return err
	}
	return c.Audit("resource.suspend", r.Account, string(r.ID), "")
}

func (c *customer) liftAdminHold(r *resources.Row) error {
	r.Holds.Admin = time.Time{}
	if r.State() == billing.Active {
		if err := c.notifyOfResource(notice.Resumed, r.Resource, billing.ByAdmin); err != nil {
			return err
		}
	}
	return c.Audit("resource.resume", r.Account, string(r.ID), "")
}

// PostponeRelease keeps a resource from being released, for debt or expiry, until a time.
func (s *Service) PostponeRelease(
	ctx context.Context, id billing.ResourceID, until time.Time,
) (entitlement.Entitled, error) {
	return s.changeResource(ctx, id, func(c *customer, r *resources.Row) error {
		if soonest := calendar.Later(c.Now, r.Release.At); !until.After(soonest) {
			return billing.Invalidf("until", "must be after %s", soonest.Format(time.RFC3339))
		}
		r.KeepUntil = until.Truncate(billing.Precision)
		return c.Audit("resource.postpone_release", r.Account, string(id), "until %s", until.Format(time.RFC3339))
	})
}

// changeResource lets an edit change a resource that has not been released, and returns it as it then stands.
func (s *Service) changeResource(
	ctx context.Context, id billing.ResourceID, edit func(*customer, *resources.Row) error,
) (entitlement.Entitled, error) {
	return txn.Write(ctx, s.db, func(o *txn.Op) (entitlement.Entitled, error) {
		r, err := o.Resource(id)
		if err == nil {
			err = withCustomer(o, r.Account, func(c *customer) error { return c.editResource(id, edit) })
		}
		if err != nil {
			return entitlement.Entitled{}, err
		}
		return loadEntitled(o, id)
	})
}

func (c *customer) editResource(id billing.ResourceID, edit func(*customer, *resources.Row) error) error {
	before, err := c.Resource(id) // Again, now that the account is locked and up to date.
	if err != nil {
		return err
	}
	if before.State() == billing.Released {
		return billing.Refuse(billing.Because(billing.AlreadyReleased,
			"the resource %s has been permanently released", id).About(string(id), "", ""))
	}
	after := before
	if err := edit(c, &after); err != nil {
		return err
	}
	// The units that it gives up may resume another resource.
	if before.State() == billing.Suspended || c.Catalog.At(before.Product, c.Now).Plan(before.Plan).Covers() != "" {
		c.needsDunning = true
	}
	return c.saveResource(before, after)
}
