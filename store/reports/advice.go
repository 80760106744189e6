package reports

import (
	"context"
	"slices"

	"meterbook/billing"
	"meterbook/billing/advice"
	"meterbook/billing/book"
	"meterbook/billing/calendar"
	"meterbook/billing/entitlement"
	"meterbook/billing/explore"
	"meterbook/billing/rating"
	"meterbook/billing/subscription"
	"meterbook/store/accounting"
	"meterbook/store/internal/accounts"
	"meterbook/store/internal/due"
	"meterbook/store/internal/resources"
	"meterbook/store/internal/subscriptions"
	"meterbook/store/internal/txn"
	"meterbook/store/metering"
)

// Advice prices an account's last 30 days of a product under the other plans that it could have.
func (s *Service) Advice(ctx context.Context, id billing.AccountID, product billing.ProductID, effort explore.Effort) (advice.Advice, error) {
	ctx = txn.ForCustomers(ctx)
	return reprice(ctx, s, effort, func(o *txn.Op) (advice.Advice, error) {
		a, err := o.Account(id)
		if err != nil {
			return advice.Advice{}, err
		}
		e, err := o.Catalog.Choose(product, o.Now)
		if err != nil {
			return advice.Advice{}, err
		}
		r, err := metering.NewRater(o, due.Series{Account: id, Product: product}, metering.LatestBasis)
		if err != nil {
			return advice.Advice{}, err
		}
		c, err := advisee(o, a.Account, e.Book, r.Timelines)
		if err != nil {
			return advice.Advice{}, err
		}
		study, scenarios := advice.NewStudy(c)
		if len(c.Holdings) > 0 {
			since := calendar.Later(c.Holdings[0].CreatedAt, metering.ArchiveCutoff(o, product))
			periods := append([]calendar.Period{e.Period(o.Now)}, advice.Window(e.Book, since, o.Now)...)
			todays := func(calendar.Period) (billing.AccountRates, error) { return a.Terms, nil } // The advice is for the time to come.
			job := repricing{Rater: r, scenarios: scenarios, rates: todays, left: stepsFor(effort)}
			study.Cut, err = job.run(periods, func(calendar.Period) *book.Book { return e.Book }, study.Add)
		}
		return study.Finish(), err
	})
}

func advisee(o *txn.Op, a billing.Account, b *book.Book, pasts []resources.Timeline) (advice.Customer, error) {
	c := advice.Customer{Book: b, Account: a, Now: o.Now, Withdrawn: func(p entitlement.Placement) bool { return len(accounting.Lasting(o, b.Product, p, o.Now)) > 0 }}
	live, err := resources.All(o.Tx, resources.Filter{Account: a.ID, Product: b.Product, Live: true})
	if err != nil {
		return c, err
	}
	histories := map[billing.ResourceID]billing.History{}
	for _, past := range pasts {
		histories[past.ID] = past.History
	}
	for _, r := range live {
		c.Holdings = append(c.Holdings, advice.Holding{Entitled: accounting.Entitled(o, r.Resource, a.Raised), History: histories[r.ID]})
	}
	slices.SortStableFunc(c.Holdings, func(h, i advice.Holding) int { return h.CreatedAt.Compare(i.CreatedAt) })
	all, err := subscriptions.All(o.Tx, subscriptions.Filter{Account: a.ID, Product: b.Product, Live: true})
	c.Running = slices.DeleteFunc(all, func(s subscription.Subscription) bool { return s.State != subscription.Active })
	return c, err
}

// SubscriptionCoverage prices, as if paying as you go, the usage that a subscription covered in its last 30 days.
func (s *Service) SubscriptionCoverage(ctx context.Context, id billing.SubscriptionID, effort explore.Effort) (advice.Coverage, error) {
	ctx = txn.ForCustomers(ctx)
	return reprice(ctx, s, effort, func(o *txn.Op) (advice.Coverage, error) {
		sub, err := o.Subscription(id)
		if err != nil {
			return advice.Coverage{}, err
		}
		a, err := o.Account(sub.Account)
		if err != nil {
			return advice.Coverage{}, err
		}
		r, err := metering.NewRater(o, due.Series{Account: sub.Account, Product: sub.Product}, metering.LatestBasis)
		if err != nil {
			return advice.Coverage{}, err
		}
		var all []rating.Resource
		for _, past := range r.Timelines {
			all = append(all, past.Resource)
		}
		b := o.Catalog.At(sub.Product, calendar.Earlier(o.Now, sub.ExpiresAt)).Book
		cover, scenarios := advice.NewCoverage(b, sub, all)
		if cover.Rival == nil {
			return cover, nil
		}
		until := calendar.Earlier(o.Now, b.Period(sub.ExpiresAt.Add(-billing.Precision)).End)
		periods := advice.Window(b, calendar.Later(sub.CreatedAt, metering.ArchiveCutoff(o, sub.Product)), until)
		dated := func(p calendar.Period) (billing.AccountRates, error) { return accounts.RatesBefore(o.Tx, a, p.End) }
		job := repricing{Rater: r, scenarios: scenarios, rates: dated, left: stepsFor(effort)}
		if cover.Cut, err = job.run(periods, func(p calendar.Period) *book.Book { return o.Catalog.At(sub.Product, p.Start).Book }, cover.Add); err != nil {
			return cover, err
		}
		orders, err := subscriptions.OrdersOfSamePlan(o.Tx, sub)
		for _, order := range orders {
			cover.Pay(sub.ID, order)
		}
		return cover, err
	})
}
