package accounting

import (
	"context"
	"fmt"

	"meterbook/billing"
	"meterbook/billing/calendar"
	"meterbook/billing/notice"
	"meterbook/billing/overdue"
	"meterbook/billing/subscription"
	"meterbook/store/db"
	"meterbook/store/internal/accounts"
	"meterbook/store/internal/subscriptions"
	"meterbook/store/internal/txn"
	"meterbook/store/messaging"
)

// dunningBatch is how many due accounts are read at a time.
const dunningBatch = 100

// RunDunning does what has fallen due for every account: it expires credit, renews, reminds, suspends and releases.
// It counts the accounts. One that fails is tried again later, and does not hold up the others.
func (s *Service) RunDunning(ctx context.Context) (result txn.JobResult, err error) {
	ctx = txn.AsSystem(ctx)
	if err := s.db.FinishRescheduling(ctx); err != nil {
		return result, err
	}
	for ctx.Err() == nil {
		ids, err := txn.Read(ctx, s.db, func(o *txn.Op) ([]billing.AccountID, error) {
			return accounts.DueForDunning(o.Tx, o.Now, dunningBatch)
		})
		if err != nil {
			return result, fmt.Errorf("find the accounts that are due for dunning: %w", err)
		}
		if len(ids) == 0 {
			return result, nil
		}
		for _, id := range ids {
			if err := s.runDunningFor(ctx, id, &result); err != nil {
				return result, fmt.Errorf("run dunning for %s: %w", id, err)
			}
		}
	}
	return result, ctx.Err()
}

// runDunningFor adds one account to a result. It returns an error only if the whole run must stop.
func (s *Service) runDunningFor(ctx context.Context, id billing.AccountID, result *txn.JobResult) error {
	failure := s.db.Transact(ctx, db.Write, func(o *txn.Op) error {
		return CatchUp(o, id) // Locking it runs what is due.
	})
	switch {
	case failure == nil:
		result.Count++
		return nil
	case db.IsTransient(failure) || ctx.Err() != nil:
		return failure
	}
	result.Failures = append(result.Failures, fmt.Errorf("run dunning for %s: %w", id, failure))
	return s.db.Transact(ctx, db.Write, func(o *txn.Op) error {
		if err := accounts.ScheduleDunning(o.Tx, id, o.Now.Add(txn.RetryDelay)); err != nil {
			return err
		}
		return messaging.AlertDaily(o, notice.SettlementFailed, notice.Facts{Account: id, Detail: failure.Error()})
	})
}

// runDunning brings an account up to the present, and schedules its next run.
func (c *customer) runDunning() error {
	c.ranDunning = true
	c.account.Standing = overdue.Restart(c.account.Standing, c.Now)
	if err := c.wallet.LoadDebts(c.Tx); err != nil {
		return err
	}
	unpaid, err := c.updateArrears()
	if err != nil {
		return err
	}
	subs, err := liveSubscriptions(c.Op, c.account.ID)
	if err != nil {
		return err
	}
	if err := c.attemptDueRenewals(subs); err != nil {
		return err
	}
	if err := c.startTerms(subs); err != nil {
		return err
	}
	if err := c.expireCredit(c.Now); err != nil {
		return err
	}
	for i := range subs {
		if err := c.processExpiry(&subs[i]); err != nil {
			return err
		}
	}
	if err := c.checkBalance(); err != nil {
		return err
	}
	nextDeadline, err := c.applySuspensions(subs)
	if err != nil {
		return err
	}
	nextInvoiceStep, err := c.remindOfInvoices(unpaid)
	if err != nil {
		return err
	}
	nextCardStep := overdue.Upcoming(c.Now, c.account.Card.WaitUntil, c.account.Card.RestUntil)
	c.account.DunningAt = calendar.Soonest(nextDeadline, c.wallet.NextExpiry(), nextCardStep, nextInvoiceStep)
	c.needsDunning = false
	return nil
}

// processExpiry sends a subscription's reminder if one is due, and expires it if its term has ended.
func (c *customer) processExpiry(s *subscription.Subscription) error {
	for _, step := range overdue.PolicyOf(c.Catalog, s.Product).DueExpirySteps(*s, c.Now) {
		*s = step.After
		if step.Notice != "" {
			if _, err := c.notifyOfExpiry(step.Notice, *s); err != nil {
				return err
			}
		}
		if err := c.saveSubscription(*s); err != nil {
			return err
		}
	}
	return nil
}

// liveSubscriptions returns an account's subscriptions that have not been released, soonest expiry first.
func liveSubscriptions(o *txn.Op, id billing.AccountID) ([]subscription.Subscription, error) {
	return subscriptions.All(o.Tx, subscriptions.Filter{Account: id, Live: true})
}
