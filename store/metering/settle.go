package metering

import (
	"context"
	"fmt"
	"slices"
	"sync"
	"time"

	"golang.org/x/sync/errgroup"

	"meterbook/billing"
	"meterbook/store/db"
	"meterbook/store/internal/due"
	"meterbook/store/internal/txn"
)

// Settle claims some series, and rates them in slices without a lock. It
// writes a few periods in each commit, so that events and pages never wait long.
const (
	dueScanLimit     = 2048 // Or as many as may be claimed, if those are more.
	slicesPerClaim   = 8
	minSlice         = 32
	maxSlice         = 768
	ratedAtOnce      = 2 // Slices, while one more is written.
	sliceTime        = time.Second
	periodsPerSeries = 32 // In one slice.
	periodsPerCommit = 128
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
			if err := s.handleClockRollback(ctx, o); err != nil {
				return err
			}
			claimed, err := claimDue(o)
			more = len(claimed) > 0
			if err != nil || !more {
				return err
			}
			if err := s.advanceWatermark(ctx, o); err != nil {
				return err
			}
			return s.settleClaimed(ctx, claimed, &done)
		})
	}
	return done, err
}

// claimDue claims some accounts that no other server is rating, and returns one due period of each of their series.
func claimDue(o *txn.Op) ([]due.Period, error) {
	ready, err := due.Ready(o.Tx, o.Now, max(dueScanLimit, o.MaxClaims()))
	if err != nil {
		return nil, err
	}
	var firsts []due.Period
	var candidates []billing.AccountID
	seen := map[due.Series]bool{}
	for _, entry := range ready {
		if !seen[entry.Series] {
			seen[entry.Series] = true
			firsts = append(firsts, entry)
			candidates = append(candidates, entry.Account)
		}
	}
	claimed, err := db.ClaimFirst(o.Tx, candidates)
	slices.Sort(claimed)
	return slices.DeleteFunc(firsts, func(entry due.Period) bool {
		_, ours := slices.BinarySearch(claimed, entry.Account)
		return !ours
	}), err
}

// settleClaimed rates slices of the claimed series concurrently. It commits them in order, so that a
// sandbox numbers its bills the same each time.
func (s *Service) settleClaimed(ctx context.Context, claimed []due.Period, done *txn.JobResult) error {
	var all errgroup.Group
	all.SetLimit(ratedAtOnce + 1)
	rating := make(chan struct{}, ratedAtOnce) // Each holds its events in memory.
	turn := make(chan struct{})
	close(turn)
	for slice := range slices.Chunk(claimed, min(max(len(claimed)/slicesPerClaim, minSlice), maxSlice)) {
		mine := turn
		next := make(chan struct{})
		turn = next
		rating <- struct{}{}
		all.Go(func() (err error) {
			rated := sync.OnceFunc(func() { <-rating })
			defer func() {
				rated()
				<-mine
				close(next)
			}()
			defer txn.RecoverInto(&err)
			// A slice soon ends by itself, and a query that can be cancelled costs SQLite's driver a goroutine.
			settlements, err := txn.Read(context.WithoutCancel(ctx), s.db, func(o *txn.Op) ([]Settlement, error) {
				limitToWatermark(o)
				return rateSlice(o, slice)
			})
			rated()
			if err != nil {
				return err
			}
			<-mine
			return s.commitSlice(ctx, settlements, done)
		})
	}
	return all.Wait()
}

// commitSlice groups settlements into commits of about periodsPerCommit periods. It never splits one.
func (s *Service) commitSlice(ctx context.Context, settlements []Settlement, done *txn.JobResult) error {
	first, periods := 0, 0
	for i, settlement := range settlements {
		periods += len(settlement.Periods)
		if periods > periodsPerCommit {
			if err := s.commit(ctx, settlements[first:i], done); err != nil {
				return err
			}
			first = i
			periods = len(settlement.Periods)
		}
	}
	return s.commit(ctx, settlements[first:], done)
}

// commit writes settlements together or, if one of them fails, each alone.
func (s *Service) commit(ctx context.Context, settlements []Settlement, done *txn.JobResult) error {
	write := func(settlements []Settlement) error {
		issued, err := txn.Write(ctx, s.db, func(o *txn.Op) (int, error) { return s.billAll(o, settlements) })
		done.Count += issued
		return err
	}
	return txn.TogetherOrAlone(ctx, settlements, write, func(failed Settlement, failure error) error {
		return s.handleFailure(ctx, failed, failure, done)
	})
}

// handleFailure narrows a settlement that failed alone down to one period, which it reports and postpones.
func (s *Service) handleFailure(ctx context.Context, failed Settlement, failure error, done *txn.JobResult) error {
	series := failed.Series
	if len(failed.Periods) > 1 { // Any one of its periods may be to blame, so the first is tried alone.
		first, err := txn.Read(ctx, s.db, func(o *txn.Op) (Settlement, error) {
			limitToWatermark(o)
			return rateSeries(o, series, 1), nil
		})
		if err != nil {
			return err
		}
		return s.commit(ctx, []Settlement{first}, done)
	}
	done.Failures = append(done.Failures, fmt.Errorf("settle %s for %s: %w", series.Product, series.Account, failure))
	return s.db.Transact(ctx, db.Write, func(o *txn.Op) error { return postponeFailedPeriod(o, series, failure) })
}
