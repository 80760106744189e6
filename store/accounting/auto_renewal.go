package accounting

import (
	"slices"
	"time"

	"meterbook/billing"
	"meterbook/billing/calendar"
	"meterbook/billing/notice"
	"meterbook/billing/overdue"
	"meterbook/billing/subscription"
	"meterbook/store/internal/accounts"
	"meterbook/store/internal/subscriptions"
)

// attemptDueRenewals makes the automatic renewal attempts that are due, oldest first, and updates subs. An attempt that
// waits for a card charge stays due.
func (c *customer) attemptDueRenewals(subs []subscription.Subscription) error {
	waiting := map[billing.SubscriptionID]bool{}
	for {
		i, dueAt := overdue.FirstDueAttempt(c.Catalog, subs, waiting, c.Now)
		if i < 0 {
			return nil
		}
		s := &subs[i]
		// The bills that come before the attempt must be rated on the plans of their own time.
		if err := c.takePaidChanges(subs, dueAt.Add(-billing.Precision)); err != nil {
			return err
		}
		if err := c.catchUpTo(dueAt); err != nil {
			return err
		}
		if err := c.reloadIfPaidByCredit(subs); err != nil {
			return err
		}
		wait, err := c.chargeForRenewal(*s, dueAt)
		if err != nil {
			return err
		}
		if wait {
			waiting[s.ID] = true
			continue
		}
		if err := c.attemptRenewal(s, dueAt); err != nil {
			return err
		}
	}
}

// reloadIfPaidByCredit updates subs if credit, such as what an adjustment gave back, has paid for orders on account.
// Saving them as they were would let that credit be refunded as cash.
func (c *customer) reloadIfPaidByCredit(subs []subscription.Subscription) (err error) {
	for i := 0; c.creditPaidOrders && i < len(subs) && err == nil; i++ {
		subs[i], err = subscriptions.Get(c.Tx, subs[i].ID)
	}
	c.creditPaidOrders = false
	return err
}

// attemptRenewal renews a subscription from the balance, or notifies the customer that it could not.
func (c *customer) attemptRenewal(s *subscription.Subscription, dueAt time.Time) error {
	s.Handled = dueAt
	attempt, err := c.priceAttempt(*s, dueAt)
	if err != nil {
		return err
	}
	if attempt.CanBePaid() {
		err := c.placeOrderDueAt(&attempt.Quote, Consent{}, dueAt)
		*s = attempt.After
		return err
	}
	if err := c.saveSubscription(*s); err != nil {
		return err
	}
	policy := overdue.PolicyOf(c.Catalog, s.Product)
	if policy.IsRenewalStepDue(*s, c.Now) {
		return nil // Of several attempts that downtime delayed, only the last sends a notice.
	}
	if err := subscriptions.RecordRenewalFailure(c.Tx, s.ID, c.Now); err != nil {
		return err
	}
	_, err = c.notify(notice.RenewalFailed, policy.FailureFacts(*s, attempt, c.account.Standing))
	return err
}

// priceAttempt prices an automatic renewal with the rates that the account had when it fell due.
func (c *customer) priceAttempt(s subscription.Subscription, dueAt time.Time) (_ overdue.Attempt, err error) {
	rates := c.account.Terms
	if dueAt.Before(c.Now) {
		if rates, err = accounts.RatesBefore(c.Tx, c.account, dueAt); err != nil {
			return overdue.Attempt{}, err
		}
	}
	price := func(s subscription.Subscription) overdue.Attempt {
		return overdue.PriceAttempt(c.Catalog, s, rates, c.account.Coupons, c.orderWallet(), dueAt, c.Now)
	}
	if s.Scheduled == (subscription.Selection{}) {
		return price(s), nil
	}
	h, err := c.holdings(s.Product)
	return overdue.WithScheduledChange(h, s, dueAt, price), err
}

// retryRenewals makes up for the attempts that stopped waiting for a card charge which has now succeeded.
func (c *customer) retryRenewals() error {
	subs, err := c.pendingRenewals()
	if err != nil {
		return err
	}
	for _, s := range subs {
		if s.Covers(c.Now) {
			s.State = subscription.Active // Its resources never stopped, so its terms have no gap.
		}
		attempt, err := c.priceAttempt(s, c.Now)
		if err != nil {
			return err
		}
		if !attempt.CanBePaid() {
			continue
		}
		if err := c.placeOrder(&attempt.Quote, Consent{}); err != nil {
			return err
		}
	}
	return nil
}

// isRenewalShort reports whether a pending automatic renewal lacks money.
func (c *customer) isRenewalShort() (bool, error) {
	subs, err := c.pendingRenewals()
	if err != nil {
		return false, err
	}
	for _, s := range subs {
		dueAt := calendar.Soonest(overdue.PolicyOf(c.Catalog, s.Product).NextRenewalStep(s), c.Now)
		attempt, err := c.priceAttempt(s, dueAt)
		if err != nil {
			return false, err
		}
		if attempt.Shortfall() > 0 {
			return true, nil
		}
	}
	return false, nil
}

// pendingRenewals returns the subscriptions whose automatic attempts have begun, and have not yet succeeded.
func (c *customer) pendingRenewals() ([]subscription.Subscription, error) {
	subs, err := liveSubscriptions(c.Op, c.account.ID)
	return slices.DeleteFunc(subs, func(s subscription.Subscription) bool {
		return !overdue.PolicyOf(c.Catalog, s.Product).AttemptsHaveBegun(s, c.Now)
	}), err
}
