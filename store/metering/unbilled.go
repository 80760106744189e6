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
	// QuickEventLimit is how many events a page waits for. Rating a living resource for a period counts as resourceWork.
	QuickEventLimit      = 2000
	ResourceCostInEvents = 25
	// maxOpenPeriods of a product are estimated. Only an import or an outage leaves more.
	maxOpenPeriods = 1000
)

// UnbilledUsage rates an account's open periods as settlement would if they ended now.
func (s *Service) UnbilledUsage(ctx context.Context, account billing.AccountID, effort explore.Effort) (explore.Estimate, error) {
	estimate := func(effort explore.Effort) (explore.Estimate, error) {
		return txn.ReadAccount(ctx, s.db, account, func(o *txn.Op) (explore.Estimate, error) { return unsettled(o, account, effort) })
	}
	e, err := estimate(explore.Quick)
	if !e.Deferred || effort == explore.Quick {
		return e, err
	}
	return s.estimates.share(account, func() (explore.Estimate, error) { return estimate(explore.Thorough) })
}

// openSeries is a series' periods that await settlement.
type openSeries struct {
	Rater
	marks []due.Period
}

// work is what rating a period takes, besides its events.
func (s openSeries) work(period calendar.Period) (work int) {
	for _, past := range s.Timelines {
		if work++; past.ExistsDuring(period.Start, period.End) {
			work += ResourceCostInEvents - 1
		}
	}
	return work
}

func unsettled(o *txn.Op, id billing.AccountID, effort explore.Effort) (e explore.Estimate, err error) {
	products, err := resources.Products(o.Tx, resources.Filter{Account: id})
	if err != nil {
		return e, err
	}
	open, room := make([]openSeries, len(products)), QuickEventLimit
	for i, product := range products {
		if open[i], err = loadOpenSeries(o, due.Series{Account: id, Product: product}); err != nil {
			return e, err
		}
		for _, m := range open[i].marks {
			if effort == explore.Thorough {
				break
			}
			events, err := o.Events.CountUpTo(usage.Search{Account: id, Product: product}, m.Start, room+1)
			if room -= events + open[i].work(o.Catalog.At(product, m.Start).Period(m.Start)); room < 0 || err != nil {
				return explore.Estimate{Deferred: true}, err
			}
		}
	}
	return rateOpen(o, id, open)
}

func rateOpen(o *txn.Op, id billing.AccountID, open []openSeries) (explore.Estimate, error) {
	e := explore.Estimate{At: o.Now}
	account, err := o.Account(id)
	if err != nil {
		return e, err
	}
	later := *o // An adjustment that has to wait for its turn is owed all the same.
	later.Now = o.Now.Add(time.Hour)
	for _, series := range open {
		e.Partial = e.Partial || len(series.marks) > maxOpenPeriods
		for _, m := range series.marks[max(len(series.marks)-maxOpenPeriods, 0):] {
			s := RatedPeriod{Due: m}
			switch err := rateStep(&later, &s, series.Rater, account); {
			case db.IsTransient(err):
				return e, err
			case err != nil: // Settlement meets the same failure, and reports it to the staff.
				e.Partial = true
			case s.Bill != nil:
				e.Pending = append(e.Pending, explore.Pending{Bill: *s.Bill, Parts: s.Bill.Parts(s.Previous)})
			}
		}
	}
	return e, nil
}

func loadOpenSeries(o *txn.Op, series due.Series) (open openSeries, err error) {
	marks, err := due.Periods(o.Tx, series)
	if err != nil || len(marks) == 0 {
		return open, err
	}
	if open.Rater, err = raterFrom(o, series, marks[0].Start); err != nil {
		return open, err
	}
	for len(marks) > 0 {
		m := marks[0]
		marks, open.marks = marks[1:], append(open.marks, m)
		period := o.Catalog.At(m.Product, m.Start).Period(m.Start)
		switch {
		case !m.Recurring || period.End.After(o.Now) || !open.HasResourcesAfter(period):
		case len(marks) > 0 && marks[0].Start.Equal(period.End):
			marks[0].Recurring = true
		default:
			marks = slices.Insert(marks, 0, DuePeriodAt(o, series, period.End, true))
		}
	}
	// Levels and resources count only up to now, as they would if all were suspended.
	for i, past := range open.Timelines {
		if last := past.History[len(past.History)-1]; last.State == billing.Active {
			last.From, last.State = calendar.Later(o.Now, last.From).Add(billing.Precision), billing.Suspended
			open.Timelines[i].History = append(open.Timelines[i].History, last)
		}
	}
	return open, nil
}
