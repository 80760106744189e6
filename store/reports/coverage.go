package reports

import (
	"context"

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
	if coverage.Cut, err = job.run(advice.Window(b, since, until), coverage.Add); err != nil {
		return coverage, err
	}
	orders, err := subscriptions.OrdersOfSamePlan(o.Tx, sub)
	for _, order := range orders {
		coverage.Pay(sub.ID, order)
	}
	return coverage, err
}
