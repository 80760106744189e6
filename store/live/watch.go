package live

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"meterbook/billing"
	"meterbook/billing/live"
	"meterbook/store/db"
	"meterbook/store/internal/accounts"
	"meterbook/store/internal/readings"
	"meterbook/store/internal/txn"
	"meterbook/store/metering"
)

const (
	accountsPerCommit = 16
	// sparePerRun is how many of the accounts that can wait, since nothing can block them, one run checks.
	sparePerRun = 128
)

// CheckUsage looks at the accounts whose usage or money has changed. It announces blocks, sends the alerts that count
// unbilled usage, and stores busy resources' checkpoints. It counts the accounts that it wrote to.
func (s *Service) CheckUsage(ctx context.Context) (done txn.JobResult, err error) {
	ctx = txn.AsSystem(ctx)
	w := &s.waiting
	w.Lock()
	defer w.Unlock()
	for series, events := range metering.TakeActivity(s.metering) {
		w.add(series.Account, series.Product, events)
	}
	var urgent []billing.AccountID
	if err := s.db.Transact(ctx, db.Read, func(o *txn.Op) (err error) {
		urgent, err = s.findUrgent(o)
		return err
	}); err != nil {
		return done, fmt.Errorf("find the accounts whose usage is to be checked: %w", err)
	}
	spare := w.longestWaiting(sparePerRun)
	defer w.tidy()
	for ids := range slices.Chunk(slices.Concat(urgent, spare), accountsPerCommit) {
		slices.Sort(ids) // Every writer locks accounts in this order.
		if err := s.check(ctx, ids, &done); err != nil {
			return done, err
		}
	}
	return done, metering.SaveCheckpoints(ctx, s.db)
}

// findUrgent returns the accounts that cannot wait: those that may have been blocked or unblocked, and those
// with so many new events that a request would be slow to read them.
func (s *Service) findUrgent(o *txn.Op) (urgent []billing.AccountID, err error) {
	w := &s.waiting
	watched := map[billing.ProductID]bool{}
	var editions strings.Builder
	for _, e := range o.Catalog.Current(o.Now) {
		watched[e.Product] = live.IsWatched(e.Book)
		fmt.Fprintf(&editions, "%s %d %d,", e.Product, e.Version, o.Catalog.LastCorrection(e.Product))
	}
	if editions.String() != w.editions {
		if err := s.addAll(o); err != nil {
			return nil, err
		}
		w.editions = editions.String()
	}
	if urgent, err = accounts.DueForUsageCheck(o.Tx, o.Now); err != nil || len(w.accounts) == 0 {
		return urgent, err
	}
	stoppable, err := accounts.WithStopBudget(o.Tx)
	urgent = slices.DeleteFunc(urgent, w.makeUrgent) // Those on the list are added below.
	for _, id := range stoppable {
		w.makeUrgent(id)
	}
	for id, account := range w.accounts {
		isWatched := slices.ContainsFunc(account.products, func(p billing.ProductID) bool { return watched[p] })
		account.isUrgent = account.isUrgent || isWatched || account.events >= readings.SaveEvery
		if account.isUrgent {
			urgent = append(urgent, id)
		}
	}
	return urgent, err
}

// addAll puts every account that has a resource on the list: a new version can block or unblock it, and so can events
// that were stored just before the process last stopped.
func (s *Service) addAll(o *txn.Op) error {
	all, err := accounts.WithLiveResources(o.Tx)
	for _, use := range all {
		account := s.waiting.add(use.Account, use.Product, 0)
		account.isUrgent = account.isUrgent || use.Blocked
	}
	return err
}
