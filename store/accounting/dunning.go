package accounting

import (
	"context"
	"fmt"
	"slices"
	"time"

	"meterbook/billing"
	"meterbook/billing/calendar"
	"meterbook/billing/notice"
	"meterbook/billing/overdue"
	"meterbook/store/db"
	"meterbook/store/internal/accounts"
	"meterbook/store/internal/resources"
	"meterbook/store/internal/subscriptions"
	"meterbook/store/internal/txn"
	"meterbook/store/messaging"
)

// RunDunning does what time alone has made due: it expires credit, renews, reminds,
// suspends and releases. It counts the accounts.
func (s *Service) RunDunning(ctx context.Context) (done txn.JobResult, err error) {
	ctx = txn.AsSystem(ctx)
	for ctx.Err() == nil {
		ids, err := txn.Read(ctx, s.db, func(o *txn.Op) ([]billing.AccountID, error) { return accounts.DueForDunning(o.Tx, o.Now, 100) })
		if err != nil || len(ids) == 0 {
			return done, err
		}
		for _, id := range ids {
			failure := s.db.Transact(ctx, db.Write, func(o *txn.Op) error { return withCustomer(o, id, func(*customer) error { return nil }) })
			switch {
			case failure == nil:
				done.Count++
			case db.IsTransient(failure) || ctx.Err() != nil:
				return done, failure
			default:
				done.Failures = append(done.Failures, fmt.Errorf("review %s: %w", id, failure))
				if err := s.db.Transact(ctx, db.Write, func(o *txn.Op) error { return putOffReview(o, id, failure) }); err != nil {
					return done, err
				}
			}
		}
	}
	return done, ctx.Err()
}

func putOffReview(o *txn.Op, id billing.AccountID, failure error) error {
	if err := accounts.ScheduleDunning(o.Tx, id, o.Now.Add(txn.RetryDelay)); err != nil {
		return err
	}
	return messaging.AlertDaily(o, notice.SettlementFailed, notice.Facts{Account: id, Detail: failure.Error()})
}

// review brings an account up to the present, and notes when it next needs that.
func (c *customer) review() error {
	c.account.Standing = overdue.Restart(c.account.Standing, c.Now)
	subs, err := subscriptions.All(c.Tx, subscriptions.Filter{Account: c.account.ID, Live: true})
	if err != nil {
		return err
	}
	if err := c.renewDue(subs); err != nil {
		return err
	}
	if err := c.expireCredit(c.Now); err != nil {
		return err
	}
	for i := range subs {
		if err := c.tend(&subs[i]); err != nil {
			return err
		}
	}
	if err := c.judge(); err != nil {
		return err
	}
	next, err := c.enforce(subs)
	c.account.DunningAt = calendar.Soonest(next, c.wallet.NextExpiry(),
		overdue.Upcoming(c.Now, c.account.Card.WaitUntil, c.account.Card.RestUntil))
	c.stale = false
	return err
}

// judge tells an account what its balance now means.
func (c *customer) judge() error {
	a := &c.account
	if overdue.IsRestartDue(a.Standing, c.Now) {
		c.stale = true // The review restarts its deadlines, and then comes back here.
		return nil
	}
	if a.Standing.IsPaused(c.Now) { // What is held back now is done then.
		a.DunningAt = calendar.Soonest(a.DunningAt, a.Standing.PausedUntil)
	}
	if waiting, err := c.chargeForBalance(); err != nil || waiting {
		return err
	}
	remindersEnd, err := c.remindersEnd()
	if err != nil {
		return err
	}
	standing, owed := overdue.CheckBalance(a.Account, remindersEnd, c.Now)
	if slices.Contains(owed, notice.LowBalance) { // The last bill set the mark, and may be long ago.
		if err := c.setLowMark(); err != nil {
			return err
		}
		standing, owed = overdue.CheckBalance(a.Account, remindersEnd, c.Now)
	}
	c.stale = c.stale || !standing.RemindedAt.Equal(a.Standing.RemindedAt) || !standing.OverdueSince.Equal(a.Standing.OverdueSince)
	a.Standing = standing
	for _, kind := range owed {
		switch kind {
		case notice.Overdue:
			_, err = c.tellOverdue()
		case notice.BalanceThreshold:
			_, err = c.tell(kind, notice.Facts{Amount: a.Threshold})
		default:
			_, err = c.tell(kind, notice.Facts{Amount: standing.LowMark})
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// remindersEnd is when the reminders of a debt stop. It is zero while the account has a live resource, or none is due.
func (c *customer) remindersEnd() (end time.Time, err error) {
	if !overdue.IsReminderDue(c.account.Standing, c.Now) {
		return end, nil
	}
	if live, err := resources.Count(c.Tx, resources.Filter{Account: c.account.ID, Live: true}); err != nil || live > 0 {
		return end, err
	}
	lastRelease, err := resources.LastRelease(c.Tx, c.account.ID)
	return overdue.RemindersEnd(c.account.Standing, lastRelease), err
}

func (c *customer) tellOverdue() (billing.NoticeID, error) {
	running, err := resources.RunningProducts(c.Tx, c.account.ID)
	if err != nil {
		return 0, err
	}
	return c.tell(notice.Overdue, overdue.DebtFacts(c.Catalog, running, c.account.Account, c.Now))
}

// NextSuspension is when debt next stops some of an account's resources, or the zero time.
func NextSuspension(o *txn.Op, a billing.Account) (time.Time, error) {
	running, err := resources.RunningProducts(o.Tx, a.ID)
	return overdue.NextSuspension(o.Catalog, running, a.Standing, o.Now), err
}
