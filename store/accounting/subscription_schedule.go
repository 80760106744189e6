package accounting

import (
	"cmp"
	"context"
	"slices"
	"time"

	"meterbook/billing"
	"meterbook/billing/entitlement"
	"meterbook/billing/subscription"
	"meterbook/store/db"
	"meterbook/store/internal/txn"
)

// RenewalEdit is a request to change how a subscription is renewed, what its next term has, or both.
type RenewalEdit struct {
	ID     billing.SubscriptionID
	Mode   subscription.Mode // Empty keeps the current one.
	Months int               // The term that an automatic renewal buys; zero keeps the current choice.
	// Next schedules a change for the next term that is bought. Nil keeps what is scheduled, and the zero Selection
	// withdraws it.
	Next    *subscription.Selection
	Preview bool // Check it and change nothing.
}

// SetRenewal changes how a subscription is renewed. An empty mode, or zero months, keeps the current choice.
func (s *Service) SetRenewal(
	ctx context.Context, id billing.SubscriptionID, mode subscription.Mode, months int,
) (subscription.Subscription, error) {
	return s.EditRenewal(ctx, RenewalEdit{ID: id, Mode: mode, Months: months})
}

// EditRenewal makes all of an edit, or none of it.
func (s *Service) EditRenewal(ctx context.Context, e RenewalEdit) (subscription.Subscription, error) {
	mode := db.Write
	if e.Preview {
		mode = db.DryRun
	}
	return txn.Transact(txn.ForCustomers(ctx), s.db, mode, func(o *txn.Op) (subscription.Subscription, error) {
		return withSubscription(o, e.ID, e.apply)
	})
}

func (e RenewalEdit) apply(c *customer, sub subscription.Subscription) (_ subscription.Subscription, err error) {
	if e.Next != nil {
		if sub, err = c.scheduleChange(sub, *e.Next); err != nil {
			return sub, err
		}
	}
	if e.Next == nil || e.Mode != "" || e.Months != 0 {
		pricing := subscription.Pricing{Book: c.Catalog.At(sub.Product, sub.LastDay(c.Now)).Book, Now: c.Now}
		if sub, err = pricing.SetRenewal(sub, cmp.Or(e.Mode, sub.Renewal), e.Months); err != nil {
			return sub, err
		}
		if err := c.Audit("subscription.set_renewal", sub.Account, string(sub.ID), "%s", sub.Renewal); err != nil {
			return sub, err
		}
	}
	return sub, c.saveSubscription(sub)
}

func (c *customer) scheduleChange(
	sub subscription.Subscription, next subscription.Selection,
) (subscription.Subscription, error) {
	h, err := c.holdings(sub.Product)
	if err != nil {
		return sub, err
	}
	from, to := sub.NextSelection(h.Book).Plan, cmp.Or(next.Plan, sub.LastSelection().Plan)
	if _, err := c.choosePlan(sub.Product, from, to); err != nil {
		return sub, err
	}
	after, err := subscription.Pricing{Book: h.Book, Now: c.Now}.ScheduleChange(sub, next)
	if err != nil {
		return sub, err
	}
	reasons := h.CheckSchedule(after)
	if next.Plan != "" {
		placement := entitlement.Placement{Plan: next.Plan, Region: sub.Region}
		reasons = append(reasons, entitlement.CheckWithdrawal(c.Catalog, sub.Product, placement, c.Now)...)
	}
	if err := billing.Refuse(reasons...); err != nil {
		return sub, err
	}
	selection := after.NextSelection(h.Book)
	return after, c.Audit("subscription.schedule_change", sub.Account, string(sub.ID),
		"%s × %d", selection.Plan, selection.Units)
}

// startTerms makes the paid changes that are due, and returns the resources that fell back to each subscription that
// has been renewed since. It updates subs.
func (c *customer) startTerms(subs []subscription.Subscription) error {
	if err := c.takePaidChanges(subs, c.Now); err != nil {
		return err
	}
	for i, s := range subs {
		if s.State == subscription.Active && len(s.Paid.FellBack) > 0 {
			if err := c.returnFellBack(&subs[i]); err != nil {
				return err
			}
		}
	}
	return nil
}

// takePaidChanges makes the paid changes that were due by a time, oldest first. It updates subs.
func (c *customer) takePaidChanges(subs []subscription.Subscription, by time.Time) error {
	for {
		first, found := subscription.Holdings{Subscriptions: subs}.FirstToChange()
		if !found || first.NextChangeAt().After(by) {
			return nil
		}
		i := slices.IndexFunc(subs, func(s subscription.Subscription) bool { return s.ID == first.ID })
		if err := c.takePaidChange(&subs[i]); err != nil {
			return err
		}
	}
}

// takePaidChange moves the resources from the start of the term, however late it runs, since the term's plan is what
// was paid for. One that no longer fits stays behind, without a subscription.
func (c *customer) takePaidChange(s *subscription.Subscription) error {
	h, err := c.holdings(s.Product)
	if err != nil {
		return err
	}
	before, at := *s, s.NextChangeAt()
	*s = before.TakeNextChange()
	if err := c.saveSubscription(*s); err != nil {
		return err
	}
	return c.moveResources(h.With(*s).Fitting(h.Followers(before, s.Plan, at), s.Plan), s.Plan, at)
}

func (c *customer) returnFellBack(s *subscription.Subscription) error {
	h, err := c.holdings(s.Product)
	if err != nil {
		return err
	}
	if err := c.moveResources(h.Returning(*s), s.Plan, c.Now); err != nil {
		return err
	}
	s.Paid.FellBack = nil
	return c.saveSubscription(*s)
}
