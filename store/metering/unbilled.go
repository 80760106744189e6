package metering

import (
	"context"
	"errors"
	"slices"
	"time"

	"meterbook/billing"
	"meterbook/billing/calendar"
	"meterbook/billing/explore"
	"meterbook/store/db"
	"meterbook/store/internal/accounts"
	"meterbook/store/internal/due"
	"meterbook/store/internal/txn"
)

const (
	// QuickEventLimit is the most events that a page waits to have read.
	QuickEventLimit = 2000
	// ResourceCostInEvents is what rating a live resource for a period counts as, toward that limit.
	ResourceCostInEvents = 25
)

var errTooMuchWork = errors.New("rating would hold up the page")

// workLimit is how many more events a rating may read. A nil one has no end.
type workLimit struct{ events int }

func (l *workLimit) spend(events int) error {
	if l == nil {
		return nil
	}
	l.events -= events
	if l.events < 0 {
		return errTooMuchWork
	}
	return nil
}

// UnbilledUsage prices an account's open periods, as settlement would if they ended now.
func (s *Service) UnbilledUsage(
	ctx context.Context, id billing.AccountID, effort explore.Effort,
) (explore.Estimate, error) {
	return txn.Read(txn.ForCustomers(ctx), s.db, func(o *txn.Op) (explore.Estimate, error) {
		account, err := o.Account(id)
		if err != nil {
			return explore.Estimate{}, err
		}
		return (&unbilled{Op: o, account: account, withParts: true}).estimate(o.Now, effort)
	})
}

// Unbilled prices an account's open periods as if they ended at a time: now, or later in the same periods.
// It leaves out the bills' Parts, which only breakdowns of costs need.
func Unbilled(o *txn.Op, account accounts.Row, at time.Time, effort explore.Effort) (explore.Estimate, error) {
	return (&unbilled{Op: o, account: account}).estimate(at, effort)
}

func (u *unbilled) estimate(at time.Time, effort explore.Effort) (explore.Estimate, error) {
	queued, err := due.OfAccount(u.Tx, u.account.ID)
	queued = slices.DeleteFunc(queued, func(p due.Period) bool { return p.IsQueuedAhead(u.Now) })
	u.At = at
	if effort == explore.Quick {
		u.limit = &workLimit{QuickEventLimit}
	}
	for err == nil && len(queued) > 0 {
		count := 1
		for count < len(queued) && queued[count].Product == queued[0].Product {
			count++
		}
		err = u.addSeries(queued[:count])
		queued = queued[count:]
	}
	if errors.Is(err, errTooMuchWork) {
		return explore.Estimate{Deferred: true}, nil
	}
	return u.Estimate, err
}

// unbilled adds up an estimate.
type unbilled struct {
	*txn.Op
	explore.Estimate
	account   accounts.Row
	limit     *workLimit
	withParts bool
}

// addSeries adds a series' queued periods, and those that they lead to up to the present one.
func (u *unbilled) addSeries(queued []due.Period) error {
	r, err := newRaterFrom(u.Op, queued[0].Series, queued[0].Start)
	if err != nil {
		return err
	}
	r.until = u.At
	r.limit = u.limit
	later := *u.Op // An adjustment that has to wait for its turn is owed all the same.
	later.Now = u.Now.Add(time.Hour)
	for queue := newPeriodQueue(queued); len(queue) > 0; {
		rated := queue.take()
		edition := u.Catalog.At(rated.Due.Product, rated.Due.Start)
		period := edition.Period(rated.Due.Start)
		switch err := ratePeriod(&later, &rated, r, u.account, nil); {
		case db.IsTransient(err) || errors.Is(err, errTooMuchWork) || errors.Is(err, context.Canceled):
			return err
		case err != nil: // Settlement meets the same failure, and reports it to the staff.
			u.Partial = true
		case rated.Bill != nil:
			pending := explore.Pending{Bill: *rated.Bill}
			if u.withParts {
				pending.Parts = rated.Bill.Parts(rated.Previous)
			}
			u.Pending = append(u.Pending, pending)
		}
		for _, g := range rated.gauges {
			u.Gauges = append(u.Gauges, explore.Gauge{Product: edition.Product, Gauge: g})
		}
		if period.Contains(u.Now) && edition.ChargesForTime() && r.HasResourcesAfter(period) {
			u.GrowsUntil = calendar.Soonest(u.GrowsUntil, period.End)
		}
		if !period.End.After(u.Now) {
			queue.follow(u.Op, r, rated)
		}
	}
	return nil
}
