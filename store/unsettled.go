package store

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
	"meterbook/store/internal/usage"
)

const (
	// quickWork is how many events a page waits for. Rating a living resource for a period counts as resourceWork.
	quickWork    = 2000
	resourceWork = 25
	// maxOpenPeriods of a product are estimated. Only an import or an outage leaves more.
	maxOpenPeriods = 1000
)

// Unsettled rates an account's open periods as settlement would if they ended now.
func (s *Store) Unsettled(ctx context.Context, account billing.AccountID, effort explore.Effort) (explore.Estimate, error) {
	estimate := func(effort explore.Effort) (explore.Estimate, error) {
		return readAccount(ctx, s, account, func(o *op) (explore.Estimate, error) { return o.unsettled(account, effort) })
	}
	e, err := estimate(explore.Quick)
	if !e.Deferred || effort == explore.Quick {
		return e, err
	}
	return s.estimates.share(account, func() (explore.Estimate, error) { return estimate(explore.Thorough) })
}

// openSeries is a series' periods that await settlement.
type openSeries struct {
	rater
	marks []due.Mark
}

// work is what rating a period takes, besides its events.
func (s openSeries) work(period calendar.Period) (work int) {
	for _, past := range s.pasts {
		if work++; past.Lives(period.Start, period.End) {
			work += resourceWork - 1
		}
	}
	return work
}

func (o *op) unsettled(id billing.AccountID, effort explore.Effort) (e explore.Estimate, err error) {
	products, err := resources.Products(o.Tx, resources.Filter{Account: id})
	if err != nil {
		return e, err
	}
	open, room := make([]openSeries, len(products)), quickWork
	for i, product := range products {
		if open[i], err = o.openSeries(due.Series{Account: id, Product: product}); err != nil {
			return e, err
		}
		for _, m := range open[i].marks {
			if effort == explore.Thorough {
				break
			}
			events, err := o.events.CountUpTo(usage.Search{Account: id, Product: product}, m.Start, room+1)
			if room -= events + open[i].work(o.catalog.At(product, m.Start).Period(m.Start)); room < 0 || err != nil {
				return explore.Estimate{Deferred: true}, err
			}
		}
	}
	return o.rateOpen(id, open)
}

func (o *op) rateOpen(id billing.AccountID, open []openSeries) (explore.Estimate, error) {
	e := explore.Estimate{At: o.now}
	account, err := o.account(id)
	if err != nil {
		return e, err
	}
	later := *o // An adjustment that has to wait for its turn is owed all the same.
	later.now = o.now.Add(time.Hour)
	for _, series := range open {
		e.Partial = e.Partial || len(series.marks) > maxOpenPeriods
		for _, m := range series.marks[max(len(series.marks)-maxOpenPeriods, 0):] {
			s := step{mark: m}
			switch err := later.rateStep(&s, series.rater, account); {
			case db.Passing(err):
				return e, err
			case err != nil: // Settlement meets the same failure, and reports it to the staff.
				e.Partial = true
			case s.bill != nil:
				e.Pending = append(e.Pending, explore.Pending{Bill: *s.bill, Parts: s.bill.Parts(s.previous)})
			}
		}
	}
	return e, nil
}

func (o *op) openSeries(series due.Series) (open openSeries, err error) {
	marks, err := due.Marks(o.Tx, series)
	if err != nil || len(marks) == 0 {
		return open, err
	}
	if open.rater, err = o.raterFrom(series, marks[0].Start); err != nil {
		return open, err
	}
	for len(marks) > 0 {
		m := marks[0]
		marks, open.marks = marks[1:], append(open.marks, m)
		period := o.catalog.At(m.Product, m.Start).Period(m.Start)
		switch {
		case !m.Onward || period.End.After(o.now) || !open.outlives(period):
		case len(marks) > 0 && marks[0].Start.Equal(period.End):
			marks[0].Onward = true
		default:
			marks = slices.Insert(marks, 0, o.mark(series, period.End, true))
		}
	}
	// Levels and resources count only up to now, as they would if all were suspended.
	for i, past := range open.pasts {
		if last := past.History[len(past.History)-1]; last.State == billing.Active {
			last.From, last.State = calendar.Later(o.now, last.From).Add(billing.Precision), billing.Suspended
			open.pasts[i].History = append(open.pasts[i].History, last)
		}
	}
	return open, nil
}
