package live

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"time"

	"meterbook/billing"
	"meterbook/billing/explore"
	"meterbook/billing/live"
	"meterbook/billing/overdue"
	"meterbook/billing/payment"
	"meterbook/store/accounting"
	"meterbook/store/db"
	"meterbook/store/internal/accounts"
	"meterbook/store/internal/outbox"
	"meterbook/store/internal/resources"
	"meterbook/store/internal/txn"
)

// check looks at some accounts without a lock, and then writes to those that need it. It takes them off the wait list.
func (s *Service) check(ctx context.Context, ids []billing.AccountID, done *txn.JobResult) error {
	changed, err := txn.Read(ctx, s.db, func(o *txn.Op) (changed []billing.AccountID, err error) {
		for _, id := range ids {
			needed, err := s.needsWrite(o, id)
			if db.IsTransient(err) || ctx.Err() != nil {
				return nil, cmp.Or(err, ctx.Err())
			}
			if needed || err != nil { // The write meets the same failure, and reports it.
				changed = append(changed, id)
			}
		}
		return changed, nil
	})
	if err == nil && len(changed) > 0 {
		err = s.commit(ctx, changed, done)
	}
	for i := 0; err == nil && i < len(ids); i++ {
		s.waiting.remove(ids[i])
	}
	return err
}

// commit checks some accounts together or, if one of them fails, each alone.
func (s *Service) commit(ctx context.Context, ids []billing.AccountID, done *txn.JobResult) error {
	failure := s.db.Transact(ctx, db.Write, func(o *txn.Op) (err error) {
		defer txn.RecoverInto(&err)
		for i := 0; err == nil && i < len(ids); i++ {
			err = accounting.CheckUsage(o, ids[i], func(a accounts.Row, u live.Usage) (time.Time, error) {
				return announce(o, a, u)
			})
		}
		return err
	})
	switch {
	case failure == nil:
		done.Count += len(ids)
		return nil
	case db.IsTransient(failure) || ctx.Err() != nil:
		return failure
	case len(ids) > 1:
		for i := range ids {
			if err := s.commit(ctx, ids[i:i+1], done); err != nil {
				return err
			}
		}
		return nil
	}
	done.Failures = append(done.Failures, fmt.Errorf("check the usage of %s: %w", ids[0], failure))
	return s.db.Transact(ctx, db.Write, func(o *txn.Op) error {
		return accounts.ScheduleUsageCheck(o.Tx, ids[0], o.Now.Add(txn.RetryDelay))
	})
}

// needsWrite reports whether an account's live usage calls for anything. It also brings its checkpoints forward.
func (s *Service) needsWrite(o *txn.Op, id billing.AccountID) (_ bool, err error) {
	defer txn.RecoverInto(&err)
	a, err := o.Account(id)
	if err != nil {
		return false, err
	}
	if w := s.waiting.accounts[id]; w != nil && !w.isUrgent && !a.HasAlerts() && a.UsageCheckAt.IsZero() {
		w.skipped = true
		return false, nil
	}
	u, err := accounting.LiveUsage(o, a, o.Now, explore.Thorough)
	if err != nil {
		return false, err
	}
	running, err := resources.All(o.Tx, resources.Filter{Account: id, Live: true})
	if err != nil {
		return false, err
	}
	isNews := func(r resources.Row) bool { return u.Blocks(r.Resource, planOf(o, r.Resource)) != r.Blocks }
	if slices.ContainsFunc(running, isNews) || needsBalanceCheck(a, u, o.Now) {
		return true, nil
	}
	for _, alert := range u.Alerts() {
		if sent, err := outbox.WasIssued(o.Tx, accounting.AlertKey(id, alert)); err != nil || !sent {
			return true, err
		}
	}
	next, err := nextCheck(o, a, u, running)
	return !next.Equal(a.UsageCheckAt), err
}

// needsBalanceCheck reports whether the balance, less the unbilled usage, calls for a warning or an automatic top-up.
func needsBalanceCheck(a accounts.Row, u live.Usage, now time.Time) bool {
	purpose, need := a.Card.Need(u.Account, now)
	return len(overdue.DueWarnings(u.Account)) > 0 || purpose == payment.Threshold && need > 0 && a.Card.Charge == 0
}
