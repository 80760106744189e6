package reports

import (
	"context"
	"time"

	"meterbook/billing"
	"meterbook/billing/advice"
	"meterbook/billing/book"
	"meterbook/billing/calendar"
	"meterbook/billing/explore"
	"meterbook/billing/rating"
	"meterbook/billing/subscription"
	"meterbook/store/internal/accounts"
	"meterbook/store/internal/due"
	"meterbook/store/internal/subscriptions"
	"meterbook/store/internal/txn"
	"meterbook/store/metering"
)

// SubscriptionCoverage prices the usage that a subscription covered in its last 30 days, as if paying as you go.
func (s *Service) SubscriptionCoverage(
	ctx context.Context, id billing.SubscriptionID, effort explore.Effort,
) (advice.Coverage, error) {
	return runRepricing(txn.ForCustomers(ctx), s, effort, func(o *txn.Op) (advice.Coverage, error) {
		sub, err := o.Subscription(id)
		if err != nil {
			return advice.Coverage{}, err
		}
		return priceCoverage(o, sub, effort)
	})
}

func priceCoverage(o *txn.Op, sub subscription.Subscription, effort explore.Effort) (advice.Coverage, error) {
	a, err := o.Account(sub.Account)
	if err != nil {
		return advice.Coverage{}, err
	}
	rater, err := metering.NewRater(o, due.Series{Account: sub.Account, Product: sub.Product}, metering.LatestBasis)
	if err != nil {
		return advice.Coverage{}, err
	}
	var all []rating.Resource
	for _, timeline := range rater.Timelines {
		all = append(all, timeline.Resource)
	}
	b := o.Catalog.At(sub.Product, calendar.Earlier(o.Now, sub.ExpiresAt)).Book
	coverage, scenarios := advice.NewCoverage(b, sub, all)
	if coverage.Rival == nil {
		return coverage, nil
	}

	since := calendar.Later(sub.CreatedAt, metering.ArchiveCutoff(o, sub.Product))
	until := calendar.Earlier(o.Now, b.Period(sub.ExpiresAt.Add(-billing.Precision)).End)
	job := repricing{
		Rater:     rater,
		scenarios: scenarios,
		stepsLeft: stepLimit(effort),
		book:      func(p calendar.Period) *book.Book { return o.Catalog.At(sub.Product, p.Start).Book },
		rates: func(p calendar.Period) (billing.AccountRates, error) {
			return accounts.PeriodRates(o.Tx, a, sub.Product, p)
		},
	}
	orders, err := subscriptions.OrdersOfSamePlan(o.Tx, sub)
	if err != nil {
		return coverage, err
	}
	if window := advice.Window(b, since, until); b.UsesBillingMonths() && len(window) > 0 {
		coverage.Cut, err = coverMonths(o, job, sub, orders, window, coverage.Add)
	} else {
		coverage.Cut, err = job.run(window, coverage.Add)
	}
	for _, order := range orders {
		coverage.Pay(sub.ID, order)
	}
	return coverage, err
}

// coverMonths visits the periods of a window whose billing month could be rated from its start.
func coverMonths(
	o *txn.Op, job repricing, sub subscription.Subscription, covering []subscription.Order,
	window []calendar.Period, visit func(advice.Rated),
) (outOfSteps bool, err error) {
	orders, err := subscriptions.OrdersOfProduct(o.Tx, sub.Account, sub.Product, metering.LatestBasis.Order)
	if err != nil {
		return false, err
	}
	b := job.book(window[0])
	tenures := advice.CoverageTenures(b, sub, orders, covering)
	monthStart := func(t time.Time) time.Time { return rating.MonthAt(b, tenures[0], t).Start }

	shownFrom := window[len(window)-1].Start
	since := calendar.Later(monthStart(shownFrom), metering.ArchiveCutoff(o, sub.Product))
	periods := window
	for end := shownFrom; end.After(since); end = periods[len(periods)-1].Start {
		periods = append(periods, b.Period(end.Add(-billing.Precision)))
	}
	var ratedFrom time.Time
	visitWhole := func(r advice.Rated) {
		if !r.Period.Start.Before(shownFrom) && !monthStart(r.Period.Start).Before(ratedFrom) {
			visit(r)
		}
	}
	return job.runMonths(periods, visitWhole, func(span calendar.Period) *advice.Months {
		ratedFrom = span.Start
		return advice.NewMonths(job.scenarios, tenures)
	})
}
