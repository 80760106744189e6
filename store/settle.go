package store

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"time"

	"meterbook/billing/notice"
	"meterbook/store/db"
	"meterbook/store/due"
)

// A slice of settlement is rated in one snapshot and written in one commit. It
// is small, so that events and pages never wait long for the writer.
const (
	periodsPerSlice = 64
	sliceTime       = 500 * time.Millisecond
	marksLookedAt   = 4 * periodsPerSlice // Other servers have claimed some.
)

// Settle bills every period that is due, and counts the bills. Whoever runs it,
// however often, each is issued once.
func (s *Store) Settle(ctx context.Context) (done Done, err error) {
	ctx = asSystem(ctx)
	s.settling.Lock()
	defer s.settling.Unlock()
	for more := true; more && err == nil; {
		if err := ctx.Err(); err != nil {
			return done, err
		}
		// Rating needs no lock. The snapshot stays open during the commit only to keep its claims.
		err = s.run(ctx, db.Read, func(o *op) error {
			drafts, err := o.draftSlice()
			if more = len(drafts) > 0; err != nil {
				return err
			}
			return s.commit(ctx, drafts, &done)
		})
	}
	return done, err
}

func (o *op) draftSlice() (drafts []draft, err error) {
	ready, err := due.Ready(o.Tx, o.now, marksLookedAt)
	if err != nil {
		return nil, err
	}
	began, room, seen := time.Now(), periodsPerSlice, map[due.Series]bool{}
	for _, m := range ready {
		if seen[m.Series] {
			continue
		}
		seen[m.Series] = true
		if ours, err := o.Claim(string(m.Account)); err != nil {
			return nil, err
		} else if !ours {
			continue
		}
		d := o.draft(m.Series, room)
		drafts, room = append(drafts, d), room-len(d.steps)
		if d.err != nil || room <= 0 || time.Since(began) > sliceTime {
			break
		}
	}
	// Every writer locks accounts in the same order.
	slices.SortFunc(drafts, func(a, b draft) int { return cmp.Compare(a.Account, b.Account) })
	return drafts, nil
}

// commit writes drafts together or, if one of them fails, each alone.
func (s *Store) commit(ctx context.Context, drafts []draft, done *Done) error {
	if len(drafts) == 0 {
		return nil
	}
	issued, failure := write(ctx, s, func(o *op) (issued int, err error) {
		for _, d := range drafts {
			count, err := o.commit(d)
			if err != nil {
				return 0, err
			}
			issued += count
		}
		return issued, nil
	})
	if done.Count += issued; failure == nil || db.Passing(failure) || ctx.Err() != nil {
		return failure
	}
	if len(drafts) > 1 {
		for i := range drafts {
			if err := s.commit(ctx, drafts[i:i+1], done); err != nil {
				return err
			}
		}
		return nil
	}
	series := drafts[0].Series
	done.Failures = append(done.Failures, fmt.Errorf("settle %s for %s: %w", series.Product, series.Account, failure))
	return s.run(ctx, db.Write, func(o *op) error {
		if err := due.Fail(o.Tx, series, o.now, o.now.Add(retryWait), failure.Error()); err != nil {
			return err
		}
		return o.alertDaily(notice.SettlementFailed, notice.Facts{Account: series.Account, Product: series.Product, Detail: failure.Error()})
	})
}
