package store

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
)

// Done is what one run of a job did.
type Done struct {
	Count    int
	Failures []error // Each blocked only itself, and is tried again later.
}

// retryWait is how long an account whose settlement or review failed is left alone.
const retryWait = time.Hour

// Review does what time alone has made due: it expires credit, renews, reminds,
// suspends and releases. It counts the accounts.
func (s *Store) Review(ctx context.Context) (done Done, err error) {
	ctx = asSystem(ctx)
	for ctx.Err() == nil {
		ids, err := read(ctx, s, func(o *op) ([]billing.AccountID, error) { return accounts.ToReview(o.Tx, o.now, 100) })
		if err != nil || len(ids) == 0 {
			return done, err
		}
		for _, id := range ids {
			failure := s.run(ctx, db.Write, func(o *op) error { return o.withCustomer(id, func(*customer) error { return nil }) })
			switch {
			case failure == nil:
				done.Count++
			case db.Passing(failure) || ctx.Err() != nil:
				return done, failure
			default:
				done.Failures = append(done.Failures, fmt.Errorf("review %s: %w", id, failure))
				if err := s.run(ctx, db.Write, func(o *op) error { return o.putOffReview(id, failure) }); err != nil {
					return done, err
				}
			}
		}
	}
	return done, ctx.Err()
}

func (o *op) putOffReview(id billing.AccountID, failure error) error {
	if err := accounts.SetReview(o.Tx, id, o.now.Add(retryWait)); err != nil {
		return err
	}
	return o.alertDaily(notice.SettlementFailed, notice.Facts{Account: id, Detail: failure.Error()})
}

// review brings an account up to the present, and notes when it next needs that.
func (c *customer) review() error {
	c.account.Standing = overdue.Restart(c.account.Standing, c.now)
	subs, err := subscriptions.All(c.Tx, subscriptions.Filter{Account: c.account.ID, Live: true})
	if err != nil {
		return err
	}
	if err := c.renewDue(subs); err != nil {
		return err
	}
	if err := c.expireCredit(c.now); err != nil {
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
	c.account.ReviewAt = calendar.Soonest(next, c.wallet.NextExpiry(),
		overdue.Upcoming(c.now, c.account.Card.WaitUntil, c.account.Card.RestUntil))
	c.stale = false
	return err
}

// judge tells an account what its balance now means.
func (c *customer) judge() error {
	a := &c.account
	if overdue.IsRestartDue(a.Standing, c.now) {
		c.stale = true // The review restarts its deadlines, and then comes back here.
		return nil
	}
	if a.Standing.IsPaused(c.now) { // What is held back now is done then.
		a.ReviewAt = calendar.Soonest(a.ReviewAt, a.Standing.PausedUntil)
	}
	if waiting, err := c.chargeForBalance(); err != nil || waiting {
		return err
	}
	remindersEnd, err := c.remindersEnd()
	if err != nil {
		return err
	}
	standing, owed := overdue.CheckBalance(a.Account, remindersEnd, c.now)
	if slices.Contains(owed, notice.LowBalance) { // The last bill set the mark, and may be long ago.
		if err := c.setLowMark(); err != nil {
			return err
		}
		standing, owed = overdue.CheckBalance(a.Account, remindersEnd, c.now)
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
	if !overdue.IsReminderDue(c.account.Standing, c.now) {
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
	return c.tell(notice.Overdue, overdue.DebtFacts(c.catalog, running, c.account.Account, c.now))
}

// nextSuspension is when debt next stops some of an account's resources, or the zero time.
func (o *op) nextSuspension(a billing.Account) (time.Time, error) {
	running, err := resources.RunningProducts(o.Tx, a.ID)
	return overdue.NextSuspension(o.catalog, running, a.Standing, o.now), err
}
