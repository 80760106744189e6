package metering

import (
	"context"
	"slices"
	"time"

	"meterbook/billing"
	"meterbook/billing/calendar"
	"meterbook/billing/explore"
	"meterbook/store/db"
	"meterbook/store/internal/due"
	"meterbook/store/internal/resources"
	"meterbook/store/internal/txn"
	"meterbook/store/internal/usage"
)

const (
	// QuickEventLimit is the most events that a page waits to have rated.
	QuickEventLimit = 2000
	// ResourceCostInEvents is what rating a live resource for a period counts as, toward that limit.
	ResourceCostInEvents = 25
	// maxOpenPeriods of a product are estimated. Only an import or an outage leaves more.
	maxOpenPeriods = 1000
)

// UnbilledUsage estimates an account's open periods, as settlement would rate them if they ended now.
func (s *Service) UnbilledUsage(
	ctx context.Context, account billing.AccountID, effort explore.Effort,
) (explore.Estimate, error) {
	estimate := func(effort explore.Effort) (explore.Estimate, error) {
		return txn.ReadAccount(ctx, s.db, account, func(o *txn.Op) (explore.Estimate, error) {
			return estimateUnbilled(o, account, effort)
		})
	}
	e, err := estimate(explore.Quick)
	if !e.Deferred || effort == explore.Quick {
		return e, err
	}
	return s.estimates.get(account, func() (explore.Estimate, error) { return estimate(explore.Thorough) })
}

// openSeries is a series' periods that await settlement.
type openSeries struct {
	Rater
	periods []due.Period
}

// ratingCost is the work of rating a period, apart from its events, counted in events.
func (s openSeries) ratingCost(period calendar.Period) (work int) {
	for _, timeline := range s.Timelines {
		work++
		if timeline.ExistsDuring(period.Start, period.End) {
			work += ResourceCostInEvents - 1
		}
	}
	return work
}

func estimateUnbilled(o *txn.Op, id billing.AccountID, effort explore.Effort) (e explore.Estimate, err error) {
	products, err := resources.Products(o.Tx, resources.Filter{Account: id})
	if err != nil {
		return e, err
	}
	open := make([]openSeries, len(products))
	room := QuickEventLimit
	for i, product := range products {
		if open[i], err = loadOpenSeries(o, due.Series{Account: id, Product: product}); err != nil {
			return e, err
		}
		for _, entry := range open[i].periods {
			if effort == explore.Thorough {
				break
			}
			events, err := o.Events.CountUpTo(usage.Search{Account: id, Product: product}, entry.Start, room+1)
			room -= events + open[i].ratingCost(o.Catalog.At(product, entry.Start).Period(entry.Start))
			if room < 0 || err != nil {
				return explore.Estimate{Deferred: true}, err
			}
		}
	}
	return rateOpenPeriods(o, id, open)
}

func rateOpenPeriods(o *txn.Op, id billing.AccountID, open []openSeries) (explore.Estimate, error) {
	e := explore.Estimate{At: o.Now}
	account, err := o.Account(id)
	if err != nil {
		return e, err
	}
	later := *o // An adjustment that has to wait for its turn is owed all the same.
	later.Now = o.Now.Add(time.Hour)
	for _, series := range open {
		e.Partial = e.Partial || len(series.periods) > maxOpenPeriods
		for _, entry := range series.periods[max(len(series.periods)-maxOpenPeriods, 0):] {
			rated := RatedPeriod{Due: entry}
			switch err := ratePeriod(&later, &rated, series.Rater, account, nil); {
			case db.IsTransient(err):
				return e, err
			case err != nil: // Settlement meets the same failure, and reports it to the staff.
				e.Partial = true
			case rated.Bill != nil:
				e.Pending = append(e.Pending, explore.Pending{Bill: *rated.Bill, Parts: rated.Bill.Parts(rated.Previous)})
			}
		}
	}
	return e, nil
}

func loadOpenSeries(o *txn.Op, series due.Series) (open openSeries, err error) {
	queued, err := due.Periods(o.Tx, series)
	queued = slices.DeleteFunc(queued, func(entry due.Period) bool { return entry.IsQueuedAhead(o.Now) })
	if err != nil || len(queued) == 0 {
		return open, err
	}
	if open.Rater, err = newRaterFrom(o, series, queued[0].Start); err != nil {
		return open, err
	}
	for len(queued) > 0 {
		entry := queued[0]
		queued = queued[1:]
		open.periods = append(open.periods, entry)
		period := o.Catalog.At(entry.Product, entry.Start).Period(entry.Start)
		switch {
		case !entry.Recurring || period.End.After(o.Now) || !open.HasResourcesAfter(period):
		case len(queued) > 0 && queued[0].Start.Equal(period.End):
			queued[0].Recurring = true
		default:
			queued = slices.Insert(queued, 0, DuePeriodAt(o, series, period.End, true))
		}
	}
	// Levels and resources count only up to now, as they would if all were suspended.
	for i, timeline := range open.Timelines {
		if last := timeline.History[len(timeline.History)-1]; last.State == billing.Active {
			last.From = calendar.Later(o.Now, last.From).Add(billing.Precision)
			last.State = billing.Suspended
			open.Timelines[i].History = append(open.Timelines[i].History, last)
		}
	}
	return open, nil
}
