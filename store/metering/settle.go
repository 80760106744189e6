package metering

import (
	"context"
	"fmt"
	"slices"
	"time"

	"golang.org/x/sync/errgroup"

	"meterbook/store/db"
	"meterbook/store/internal/due"
	"meterbook/store/internal/txn"
)

// Settlement claims some series, and rates them in slices without a lock. It
// writes a few periods in each commit, so that events and pages never wait long.
const (
	marksLookedAt    = 2048
	slicesPerClaim   = 8
	slicesAtOnce     = 3 // Two are rated while one is written.
	sliceTime        = 500 * time.Millisecond
	periodsPerCommit = 32
)

// Settle bills every period that is due, and counts the bills. Whoever runs it,
// however often, each is issued once.
func (s *Service) Settle(ctx context.Context) (done txn.JobResult, err error) {
	ctx = txn.AsSystem(ctx)
	s.settling.Lock()
	defer s.settling.Unlock()
	for more := true; more && err == nil; {
		if err := ctx.Err(); err != nil {
			return done, err
		}
		err = s.db.Transact(ctx, db.Claiming, func(o *txn.Op) error {
			if err := s.followClockBack(ctx, o); err != nil {
				return err
			}
			claimed, err := claimDue(o)
			more = len(claimed) > 0
			if err != nil || !more {
				return err
			}
			if err := s.announceSettlement(ctx, o); err != nil {
				return err
			}
			return s.settleClaimed(ctx, claimed, &done)
		})
	}
	return done, err
}

// claimDue returns a mark that is due for each of some series that no other server is rating.
func claimDue(o *txn.Op) (claimed []due.Period, err error) {
	ready, err := due.Ready(o.Tx, o.Now, marksLookedAt)
	seen := map[due.Series]bool{}
	for _, m := range ready {
		if seen[m.Series] || len(claimed) == o.MaxClaims() {
			continue
		}
		seen[m.Series] = true
		if ours, err := o.Claim(string(m.Account)); err != nil {
			return nil, err
		} else if ours {
			claimed = append(claimed, m)
		}
	}
	return claimed, err
}

// settleClaimed writes the slices in their order, so that a sandbox numbers its bills the same each time.
func (s *Service) settleClaimed(ctx context.Context, claimed []due.Period, done *txn.JobResult) error {
	var all errgroup.Group
	all.SetLimit(slicesAtOnce)
	turn := make(chan struct{})
	close(turn)
	for slice := range slices.Chunk(claimed, max(len(claimed)/slicesPerClaim, periodsPerCommit)) {
		mine, next := turn, make(chan struct{})
		turn = next
		all.Go(func() (err error) {
			defer func() { <-mine; close(next) }()
			defer txn.RecoverInto(&err)
			drafts, err := txn.Read(ctx, s.db, func(o *txn.Op) ([]Settlement, error) {
				keepToAnnounced(o)
				return draftSlice(o, slice)
			})
			if err != nil {
				return err
			}
			<-mine
			return s.commitSlice(ctx, drafts, done)
		})
	}
	return all.Wait()
}

// commitSlice cuts drafts into commits, between series.
func (s *Service) commitSlice(ctx context.Context, drafts []Settlement, done *txn.JobResult) error {
	first, periods := 0, 0
	for i, d := range drafts {
		if periods += len(d.Periods); periods > periodsPerCommit {
			if err := s.commit(ctx, drafts[first:i], done); err != nil {
				return err
			}
			first, periods = i, len(d.Periods)
		}
	}
	return s.commit(ctx, drafts[first:], done)
}

// commit writes drafts together or, if one of them fails, each alone.
func (s *Service) commit(ctx context.Context, drafts []Settlement, done *txn.JobResult) error {
	if len(drafts) == 0 {
		return nil
	}
	issued, failure := txn.Write(ctx, s.db, func(o *txn.Op) (issued int, err error) {
		for _, d := range drafts {
			if d.err != nil {
				return 0, d.err
			}
			count, err := s.biller.IssueBills(o, d)
			if err != nil {
				return 0, err
			}
			issued += count
		}
		return issued, nil
	})
	if done.Count += issued; failure == nil || db.IsTransient(failure) || ctx.Err() != nil {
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
	if len(drafts[0].Periods) > 1 { // Any one of its periods may be to blame, so the first is tried alone.
		first, err := txn.Read(ctx, s.db, func(o *txn.Op) (Settlement, error) {
			keepToAnnounced(o)
			return draftSeries(o, series, 1), nil
		})
		if err != nil {
			return err
		}
		return s.commit(ctx, []Settlement{first}, done)
	}
	done.Failures = append(done.Failures, fmt.Errorf("settle %s for %s: %w", series.Product, series.Account, failure))
	return s.db.Transact(ctx, db.Write, func(o *txn.Op) error { return setAside(o, series, failure) })
}
