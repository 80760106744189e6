package store

import (
	"context"

	"meterbook/billing"
	"meterbook/billing/notice"
	"meterbook/billing/subscription"
	"meterbook/store/internal/idempotency"
	"meterbook/store/internal/subscriptions"
)

// tend makes a subscription's attempts and reminders that are due, and only then
// lets it expire. A book can have some that come after the expiry.
func (c *customer) tend(s *subscription.Subscription) error {
	b := c.catalog.At(s.Product, c.now).Book
	for next := s.Next(b); !next.IsZero() && !next.After(c.now); next = s.Next(b) {
		if waiting, err := c.chargeForRenewal(*s); err != nil || waiting {
			return err
		}
		// Whatever was missed during downtime is done once.
		s.Handled = c.now
		if err := c.act(s); err != nil {
			return err
		}
		if err := c.saveSubscription(*s, false); err != nil {
			return err
		}
	}
	if s.State != subscription.Active || c.now.Before(s.ExpiresAt) {
		return nil
	}
	*s = s.Expire(c.now)
	if _, err := c.tellExpired(*s); err != nil {
		return err
	}
	return c.saveSubscription(*s, false)
}

func (c *customer) tellExpired(s subscription.Subscription) (billing.NoticeID, error) {
	facts := about(s)
	facts.Deadline = s.LockedAt
	return c.tell(notice.Expired, facts)
}

func (c *customer) act(s *subscription.Subscription) (err error) {
	switch {
	case s.Renewal == subscription.Auto:
		return c.attempt(s)
	case s.State == subscription.Expired:
		_, err = c.tellExpired(*s)
	case !c.now.Before(s.ExpiresAt): // The notice of its expiry says more.
	case s.Renewal == subscription.None:
		_, err = c.tell(notice.ExpiryConfirmation, about(*s))
	default:
		_, err = c.tell(notice.ExpiryReminder, about(*s))
	}
	return err
}

func (c *customer) attempt(s *subscription.Subscription) error {
	pricing := c.pricing(s.Product)
	q, err := pricing.Renew(*s, s.AutoMonths(pricing.Book))
	if _, _, short := c.wallet.Split(q.Order.Amount); err == nil && short == 0 {
		q.Order.Working.Automatic = true
		err = c.order(&q, Consent{})
		*s = q.After
		return err
	}
	facts := about(*s)
	facts.Amount, facts.Deadline = q.Order.Amount, s.Next(pricing.Book)
	if err != nil {
		facts.Detail = err.Error()
	}
	if err := subscriptions.NoteFailure(c.Tx, s.ID, c.now); err != nil {
		return err
	}
	_, err = c.tell(notice.RenewalFailed, facts)
	return err
}

func about(s subscription.Subscription) notice.Facts {
	return notice.Facts{Product: s.Product, Subscription: s.ID, Date: s.ExpiresAt}
}

// Remind sends a subscription's customer a reminder that an admin asked for.
func (s *Store) Remind(ctx context.Context, id billing.SubscriptionID, key IdempotencyKey) (billing.NoticeID, error) {
	return write(ctx, s, func(o *op) (billing.NoticeID, error) {
		request := idempotency.New("remind_subscriber", idempotency.Fields{"subscription": id})
		return once(o, key, request, func() (billing.NoticeID, error) { return withSubscription(o, id, (*customer).remindOfExpiry) })
	})
}

func (c *customer) remindOfExpiry(sub subscription.Subscription) (billing.NoticeID, error) {
	switch sub.State {
	case subscription.Active:
		return c.tell(notice.ExpiryReminder, about(sub))
	case subscription.Expired:
		return c.tellExpired(sub)
	default:
		return 0, billing.Refuse(billing.Because(billing.AlreadyReleased, "the subscription %s has been released", sub.ID).About(string(sub.ID), "", ""))
	}
}
