package metering

import (
	"cmp"
	"fmt"
	"slices"
	"time"

	"meterbook/billing"
	"meterbook/billing/bill"
	"meterbook/billing/wallet"
	"meterbook/store/db"
	"meterbook/store/internal/due"
	"meterbook/store/internal/ledger"
	"meterbook/store/internal/txn"
)

// Settlement is some consecutive due periods of one series, rated but not yet billed.
type Settlement struct {
	due.Series
	Periods    []RatedPeriod
	successors []due.Period // Periods that follow the rated ones, and must be queued.
	err        error
	// accountBehind says that something else had fallen due for the account, such as a renewal.
	accountBehind bool
	// lastOrder is the latest order that the rating knew of. It is nil if the rating does not depend on orders.
	lastOrder *billing.OrderID
	// lastCorrection is the newest corrected edition that the rating knew of.
	lastCorrection billing.Version
}

// PeriodsWithBills returns the periods that need a bill.
func (settlement Settlement) PeriodsWithBills() []RatedPeriod {
	return slices.DeleteFunc(slices.Clone(settlement.Periods), func(rated RatedPeriod) bool { return rated.Bill == nil })
}

// rateSlice rates as many of some claimed series as it has room and time for.
func rateSlice(o *txn.Op, slice []due.Period) (settlements []Settlement, err error) {
	var all, alike []billing.AccountID
	for _, entry := range slice {
		all = append(all, entry.Account)
		if entry.Product == slice[0].Product && entry.Start.Equal(slice[0].Start) {
			alike = append(alike, entry.Account)
		}
	}
	db.Expect(o.Tx, all)
	// Any other failure is met again by the one series that it concerns.
	if err := o.Events.Prefetch(alike, slice[0].Product, slice[0].Start); db.IsTransient(err) {
		return nil, err
	}
	began := time.Now()
	room := max(len(slice), periodsPerSeries)
	allowed := sliceTime
	for i, entry := range slice {
		settlement := rateSeries(o, entry.Series, min(room, periodsPerSeries))
		if i == 0 { // It has prefetched the others' events, and however slow the disk is, that must not be in vain.
			allowed += 2 * time.Since(began)
		}
		settlements = append(settlements, settlement)
		room -= len(settlement.Periods)
		if settlement.err != nil || room <= 0 || time.Since(began) > allowed {
			break
		}
	}
	// Bills are numbered in this order, and neighbours share the pages of the indexes.
	slices.SortStableFunc(settlements, func(a, b Settlement) int { return cmp.Compare(a.Account, b.Account) })
	return settlements, nil
}

// rateSeries rates up to limit of a series' periods that are due, in order.
func rateSeries(o *txn.Op, series due.Series, limit int) Settlement {
	settlement := Settlement{Series: series, lastCorrection: o.Catalog.LastCorrection(series.Product)}
	// The periods before one that fails are billed; the failure is met again in the next slice.
	if err := rateDuePeriods(o, &settlement, limit); len(settlement.Periods) == 0 {
		settlement.err = err
	}
	return settlement
}

// rateDuePeriods adds a series' due periods to a settlement, until it has limit of them or one fails.
func rateDuePeriods(o *txn.Op, settlement *Settlement, limit int) error {
	account, err := o.Account(settlement.Account)
	if err != nil {
		return err
	}
	settlement.accountBehind = !account.DunningAt.IsZero() && !account.DunningAt.After(o.Now)
	stored, err := due.Periods(o.Tx, settlement.Series)
	if err != nil || len(stored) == 0 {
		return err
	}
	grants, err := ledger.Grants(o.Tx, settlement.Account)
	if err != nil {
		return err
	}
	r, err := newRaterFrom(o, settlement.Series, stored[0].Start)
	if err != nil {
		return err
	}
	if r.months.loaded {
		settlement.lastOrder = &r.months.lastOrder
	}
	passes, err := Passes(o, settlement.Series)
	if err != nil {
		return err
	}
	for queue := newPeriodQueue(stored); len(queue) > 0 && len(settlement.Periods) < limit; {
		rated := queue.take()
		if rated.Due.DueAt.After(o.Now) {
			continue
		}
		rated.passes = passes
		err := ratePeriod(o, &rated, r, account, grants)
		if err == nil {
			_, err = rated.Details() // Now, so that the writer need not.
		}
		if err != nil {
			return fmt.Errorf("the period from %s: %w", rated.Due.Start.Format(time.RFC3339), err)
		}
		settlement.Periods = append(settlement.Periods, rated)
		if mayFreeExpiredCredit(rated.Bill, grants, o.Now) {
			limit = 0 // The later periods are rated after the commit, when they can see that credit.
		}
		settlement.successors = slices.DeleteFunc(settlement.successors, func(entry due.Period) bool {
			return entry.Start.Equal(rated.Due.Start)
		})
		if next, follows := queue.follow(o, r, rated); follows {
			settlement.successors = append(settlement.successors, next)
		}
	}
	return nil
}

// mayFreeExpiredCredit reports whether a bill may return money to a grant that expired in a later period.
func mayFreeExpiredCredit(b *bill.Bill, grants []wallet.Grant, now time.Time) bool {
	if b == nil || b.Kind() != bill.Adjustment || b.Total > 0 {
		return false
	}
	return slices.ContainsFunc(grants, func(g wallet.Grant) bool {
		return !g.ExpiresAt.Before(b.Period.End) && g.ExpiresAt.Before(now)
	})
}
