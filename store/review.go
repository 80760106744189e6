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
	"meterbook/billing/wallet"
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
	if lapsed := c.wallet.Expire(c.now); lapsed != (wallet.Postings{}) {
		if _, err := c.post(wallet.Entry{Kind: wallet.CreditExpired, Postings: lapsed}); err != nil {
			return err
		}
	}
	subs, err := subscriptions.All(c.Tx, subscriptions.Filter{Account: c.account.ID, Live: true})
	if err != nil {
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
	c.account.ReviewAt = calendar.Soonest(next, c.wallet.NextExpiry(), overdue.NextReminder(c.account.Standing),
		c.upcoming(c.account.Card.WaitUntil, c.account.Card.RestUntil))
	c.stale = false
	return err
}

// judge tells an account what its balance now means.
func (c *customer) judge() error {
	if waiting, err := c.chargeForBalance(); err != nil || waiting {
		return err
	}
	a := &c.account
	standing, owed := overdue.Judge(a.Account, c.now)
	if slices.Contains(owed, notice.LowBalance) { // The last bill set the mark, and may be long ago.
		if err := c.setLowMark(); err != nil {
			return err
		}
		standing, owed = overdue.Judge(a.Account, c.now)
	}
	c.stale = c.stale || !standing.RemindedAt.Equal(a.Standing.RemindedAt)
	a.Standing = standing
	for _, kind := range owed {
		facts := notice.Facts{Amount: standing.LowMark}
		switch kind {
		case notice.BalanceThreshold:
			facts.Amount = a.Threshold
		case notice.Overdue:
			deadline, err := c.nextSuspension(a.Account)
			if err != nil {
				return err
			}
			facts.Amount, facts.Deadline = a.Owed(), deadline
		default:
		}
		if _, err := c.tell(kind, facts); err != nil {
			return err
		}
	}
	return nil
}

// nextSuspension is when debt next stops some of an account's resources, or the zero time.
func (o *op) nextSuspension(a billing.Account) (next time.Time, err error) {
	products, err := resources.Products(o.Tx, resources.Filter{Account: a.ID, Live: true})
	for _, product := range products {
		next = o.upcoming(next, overdue.SuspendAt(o.catalog.At(product, o.now).Book, a.Standing))
	}
	return next, err
}

// upcoming returns the soonest of the times that are still to come, or the zero time.
func (o *op) upcoming(times ...time.Time) (next time.Time) {
	for _, t := range times {
		if t.After(o.now) {
			next = calendar.Soonest(next, t)
		}
	}
	return next
}
