package accounting

import (
	"context"
	"time"

	"meterbook/billing"
	"meterbook/billing/notice"
	"meterbook/billing/overdue"
	"meterbook/billing/subscription"
	"meterbook/store/internal/idempotency"
	"meterbook/store/internal/txn"
)

// RemindDebtor tells an overdue account again what it owes. The next reminder then counts from this one.
func (s *Service) RemindDebtor(ctx context.Context, id billing.AccountID, key txn.IdempotencyKey) (billing.NoticeID, error) {
	return txn.Write(ctx, s.db, func(o *txn.Op) (billing.NoticeID, error) {
		request := idempotency.New("remind_debtor", idempotency.Fields{"account": id})
		return txn.Idempotent(o, key, request, func() (billing.NoticeID, error) { return withCustomerResult(o, id, (*customer).remindOfDebt) })
	})
}

func (c *customer) remindOfDebt() (billing.NoticeID, error) {
	a := &c.account
	if !a.IsOverdue() {
		return 0, billing.Refuse(billing.Because(billing.NotOverdue, "the account %s is not overdue", a.ID).About(string(a.ID), "", ""))
	}
	if a.Standing.IsPaused(c.Now) {
		return 0, billing.Refuse(billing.Because(overdue.CollectionsPaused, "collections are paused for the account %s until %s",
			a.ID, a.Standing.PausedUntil.Format(time.RFC3339)).About(string(a.ID), "", ""))
	}
	a.Standing.RemindedAt, c.stale = c.Now, true
	return c.tellOverdue()
}

// tend sends a subscription's reminders that are due, and only then lets it
// expire. A book can have some that come after the expiry.
func (c *customer) tend(s *subscription.Subscription) error {
	policy := overdue.PolicyOf(c.Catalog, s.Product)
	for next := policy.NextRenewalStep(*s); !next.IsZero() && !next.After(c.Now); next = policy.NextRenewalStep(*s) {
		if s.Renewal == subscription.Auto {
			return nil // renewDue has left it due, so it waits for the card, and so does the expiry.
		}
		// Whatever was missed during downtime is done once.
		s.Handled = c.Now
		if err := c.act(s); err != nil {
			return err
		}
		if err := c.saveSubscription(*s, false); err != nil {
			return err
		}
	}
	if s.State != subscription.Active || c.Now.Before(s.ExpiresAt) {
		return nil
	}
	*s = s.Expire(c.Now)
	if _, err := c.tellOfExpiry(notice.Expired, *s); err != nil {
		return err
	}
	return c.saveSubscription(*s, false)
}

func (c *customer) tellOfExpiry(kind notice.Kind, s subscription.Subscription) (billing.NoticeID, error) {
	d, err := dunning(c.Op, c.account.Account)
	if err != nil {
		return 0, err
	}
	return c.tell(kind, d.ExpiryFacts(s))
}

func (c *customer) act(s *subscription.Subscription) (err error) {
	switch {
	case s.State == subscription.Expired:
		_, err = c.tellOfExpiry(notice.Expired, *s)
	case !c.Now.Before(s.ExpiresAt): // The notice of its expiry says more.
	case s.Renewal == subscription.None:
		_, err = c.tellOfExpiry(notice.ExpiryConfirmation, *s)
	default:
		_, err = c.tellOfExpiry(notice.ExpiryReminder, *s)
	}
	return err
}

// Remind sends a subscription's customer a reminder that an admin asked for.
func (s *Service) Remind(ctx context.Context, id billing.SubscriptionID, key txn.IdempotencyKey) (billing.NoticeID, error) {
	return txn.Write(ctx, s.db, func(o *txn.Op) (billing.NoticeID, error) {
		request := idempotency.New("remind_subscriber", idempotency.Fields{"subscription": id})
		return txn.Idempotent(o, key, request, func() (billing.NoticeID, error) { return withSubscription(o, id, (*customer).remindOfExpiry) })
	})
}

func (c *customer) remindOfExpiry(sub subscription.Subscription) (billing.NoticeID, error) {
	switch sub.State {
	case subscription.Active:
		return c.tellOfExpiry(notice.ExpiryReminder, sub)
	case subscription.Expired:
		return c.tellOfExpiry(notice.Expired, sub)
	default:
		return 0, billing.Refuse(billing.Because(billing.AlreadyReleased, "the subscription %s has been released", sub.ID).About(string(sub.ID), "", ""))
	}
}
