package accounting

import (
	"time"

	"meterbook/billing"
	"meterbook/billing/notice"
	"meterbook/billing/overdue"
	"meterbook/billing/subscription"
	"meterbook/billing/wallet"
	"meterbook/store/internal/accounts"
	"meterbook/store/internal/subscriptions"
	"meterbook/store/metering"
)

// Bills, automatic renewals and expiring credit all draw on one balance. They are
// handled in the order in which they fell due, each with the prices of its own
// time, so that an outage changes no amount.

// renewDue makes the automatic attempts that have fallen due. One that waits for the card stays due.
func (c *customer) renewDue(subs []subscription.Subscription) error {
	waiting := map[billing.SubscriptionID]bool{}
	for {
		s, at := c.firstAttempt(subs, waiting)
		if s == nil {
			return nil
		}
		if err := c.settleBefore(at, ""); err != nil {
			return err
		}
		if err := c.expireCredit(at); err != nil {
			return err
		}
		wait, err := c.chargeForRenewal(*s, at)
		if err != nil {
			return err
		}
		if wait {
			waiting[s.ID] = true
			continue
		}
		s.Handled = at
		if err := c.attempt(s, at); err != nil {
			return err
		}
	}
}

// firstAttempt returns the attempt that has been due longest. Of two at once, that of the term which ends first.
func (c *customer) firstAttempt(subs []subscription.Subscription, skip map[billing.SubscriptionID]bool) (first *subscription.Subscription, at time.Time) {
	for i, s := range subs {
		if s.Renewal != subscription.Auto || skip[s.ID] {
			continue
		}
		next := overdue.PolicyOf(c.Catalog, s.Product).NextRenewalStep(s)
		if next.IsZero() || next.After(c.Now) {
			continue
		}
		if first == nil || next.Before(at) || next.Equal(at) && s.ExpiresAt.Before(first.ExpiresAt) {
			first, at = &subs[i], next
		}
	}
	return first, at
}

// quoteAttempt prices an automatic renewal as of the time at which it fell due.
// A refusal means that money would not help.
func (c *customer) quoteAttempt(s subscription.Subscription, dueAt time.Time) (q subscription.Quote, refusal, err error) {
	e := c.Catalog.At(s.Product, dueAt)
	if e.Plan(s.Plan) == nil { // It has moved to a newer plan while the attempt waited for the card.
		e = c.Catalog.At(s.Product, c.Now)
	}
	pricing := subscription.Pricing{Book: e.Book, Terms: c.account.Terms, Now: dueAt}
	if dueAt.Before(c.Now) {
		if pricing.Terms, err = accounts.RatesBefore(c.Tx, c.account, dueAt); err != nil {
			return q, nil, err
		}
	}
	if s.State != subscription.Active {
		pricing.Now = c.Now // Its resources have stayed suspended, and that time is not charged.
	}
	q, refusal = pricing.Renew(s, s.AutoMonths(e.Book))
	q.Order.At, q.Order.Version, q.Order.Working.Automatic = c.Now, e.Version, true
	_, _, q.Short = c.wallet.SplitAt(q.Order.Amount, dueAt)
	return q, refusal, nil
}

// attempt renews from the balance, or tells the customer why not. Of several that an outage delayed, only the last tells.
func (c *customer) attempt(s *subscription.Subscription, dueAt time.Time) error {
	q, refusal, err := c.quoteAttempt(*s, dueAt)
	if err != nil {
		return err
	}
	if refusal == nil && q.Short == 0 {
		err := c.orderAt(&q, Consent{}, dueAt)
		*s = q.After
		return err
	}
	if err := c.saveSubscription(*s, false); err != nil {
		return err
	}
	policy := overdue.PolicyOf(c.Catalog, s.Product)
	if next := policy.NextRenewalStep(*s); !next.IsZero() && !next.After(c.Now) {
		return nil
	}
	facts := notice.Facts{Product: s.Product, Subscription: s.ID, Date: s.ExpiresAt, Amount: q.Order.Amount}
	facts.Deadline = policy.NextAttempt(*s, c.account.Standing)
	if refusal != nil {
		facts.Detail = refusal.Error()
	}
	if err := subscriptions.RecordRenewalFailure(c.Tx, s.ID, c.Now); err != nil {
		return err
	}
	_, err = c.tell(notice.RenewalFailed, facts)
	return err
}

// settleBefore issues the account's bills that fell due before a time, in that order, for all products or all but one.
// Unlike Settle it rates under the account's lock, but it finds work only when settlement is behind.
func (c *customer) settleBefore(t time.Time, except billing.ProductID) error {
	for {
		d, found, err := metering.DequeueNextBefore(c.Op, c.account.ID, t, except)
		if err != nil || !found {
			return err
		}
		if err := c.expireCredit(d.Periods[0].Due.DueAt); err != nil {
			return err
		}
		if err := c.issueAll(d.PeriodsWithBills(), func(metering.RatedPeriod) error { return nil }); err != nil {
			return err
		}
	}
}

// expireCredit takes away the credit that had run out by a time.
func (c *customer) expireCredit(by time.Time) error {
	lapsed := c.wallet.Expire(by)
	if lapsed == (wallet.Postings{}) {
		return nil
	}
	_, err := c.post(wallet.Entry{Kind: wallet.CreditExpired, Postings: lapsed})
	return err
}
