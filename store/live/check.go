package live

import (
	"cmp"
	"context"
	"fmt"
	"time"

	"meterbook/billing"
	"meterbook/billing/explore"
	"meterbook/billing/live"
	"meterbook/store/accounting"
	"meterbook/store/db"
	"meterbook/store/internal/accounts"
	"meterbook/store/internal/resources"
	"meterbook/store/internal/txn"
)

// finding is what a look at an account without a lock has shown.
type finding struct {
	account accounts.Row
	hasNews bool      // Something is to be announced, which needs a look under the lock.
	next    time.Time // Otherwise, when to check it again.
}

// check looks at some accounts without a lock, and then writes to those that need it. It takes them off the wait list.
func (s *Service) check(ctx context.Context, ids []billing.AccountID, done *txn.JobResult) error {
	// The reads are short, and cost the SQLite driver more if they can be cancelled.
	found, err := txn.Read(context.WithoutCancel(ctx), s.db, func(o *txn.Op) (found []finding, err error) {
		db.Expect(o.Tx, ids)
		for _, id := range ids {
			f, err := s.look(o, id)
			if db.IsTransient(err) {
				return nil, err
			} else if err != nil { // The write meets the same failure, and reports it.
				f.account.ID = id
				f.hasNews = true
			}
			if f.hasNews || !f.next.Equal(f.account.UsageCheckAt) {
				found = append(found, f)
			}
		}
		return found, nil
	})
	if err = cmp.Or(err, ctx.Err()); err == nil {
		err = s.commit(ctx, found, done)
	}
	for i := 0; err == nil && i < len(ids); i++ {
		s.waiting.remove(ids[i])
	}
	return err
}

func (f finding) write(o *txn.Op) error {
	if !f.hasNews {
		return accounts.MoveUsageCheck(o.Tx, f.account, f.next)
	}
	return accounting.CheckUsage(o, f.account.ID, func(a accounts.Row, u live.Usage) (time.Time, error) {
		return announce(o, a, u)
	})
}

// commit writes some findings. An account whose finding fails is reported, and checked again later.
func (s *Service) commit(ctx context.Context, found []finding, done *txn.JobResult) error {
	write := func(found []finding) error {
		err := s.db.Transact(ctx, db.Write, func(o *txn.Op) (err error) {
			defer txn.RecoverInto(&err)
			for i := 0; err == nil && i < len(found); i++ {
				err = found[i].write(o)
			}
			return err
		})
		if err == nil {
			done.Count += len(found)
		}
		return err
	}
	return txn.TogetherOrAlone(ctx, found, write, func(f finding, failure error) error {
		done.Failures = append(done.Failures, fmt.Errorf("check the usage of %s: %w", f.account.ID, failure))
		return s.db.Transact(ctx, db.Write, func(o *txn.Op) error {
			return accounts.ScheduleUsageCheck(o.Tx, f.account.ID, o.Now.Add(txn.RetryDelay))
		})
	})
}

// look finds out what an account's live usage calls for. It also brings its checkpoints forward.
func (s *Service) look(o *txn.Op, id billing.AccountID) (f finding, err error) {
	defer txn.RecoverInto(&err)
	if f.account, err = o.Account(id); err != nil {
		return f, err
	}
	a := f.account
	if w := s.waiting.accounts[id]; w != nil && !w.isUrgent && !a.HasAlerts() && a.UsageCheckAt.IsZero() {
		w.skipped = true
		return f, nil
	}
	u, err := accounting.LiveUsage(o, a, explore.Thorough)
	if err != nil {
		return f, err
	}
	running, err := resources.All(o.Tx, resources.Filter{Account: id, Live: true})
	if err != nil {
		return f, err
	}
	if f.hasNews, err = outcomeOf(o, a, u, running).hasNews(o, running); err != nil || f.hasNews {
		return f, err
	}
	f.next, err = nextCheck(o, a, u, running)
	return f, err
}
