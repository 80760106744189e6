package store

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
	"meterbook/store/internal/accounts"
	"meterbook/store/internal/due"
	"meterbook/store/internal/resources"
	"meterbook/store/internal/subscriptions"
)

// Advice prices an account's last 30 days of a product under the other plans that it could have.
func (s *Store) Advice(ctx context.Context, id billing.AccountID, product billing.ProductID, effort explore.Effort) (advice.Advice, error) {
	ctx = forCustomers(ctx)
	return reprice(ctx, s, effort, func(o *op) (advice.Advice, error) {
		a, err := o.account(id)
		if err != nil {
			return advice.Advice{}, err
		}
		e, err := o.catalog.Choose(product, o.now)
		if err != nil {
			return advice.Advice{}, err
		}
		r, err := o.rater(due.Series{Account: id, Product: product}, everything)
		if err != nil {
			return advice.Advice{}, err
		}
		c, err := o.advisee(a.Account, e.Book, r.pasts)
		if err != nil {
			return advice.Advice{}, err
		}
		study, scenarios := advice.NewStudy(c)
		if len(c.Holdings) > 0 {
			since := calendar.Later(c.Holdings[0].CreatedAt, o.openFrom(product))
			periods := append([]calendar.Period{e.Period(o.now)}, advice.Window(e.Book, since, o.now)...)
			todays := func(calendar.Period) (billing.Terms, error) { return a.Terms, nil } // The advice is for the time to come.
			job := repricing{rater: r, scenarios: scenarios, rates: todays, left: stepsFor(effort)}
			study.Cut, err = job.run(periods, func(calendar.Period) *book.Book { return e.Book }, study.Add)
		}
		return study.Finish(), err
	})
}

func (o *op) advisee(a billing.Account, b *book.Book, pasts []resources.Past) (advice.Customer, error) {
	c := advice.Customer{Book: b, Account: a, Now: o.now, Withdrawn: func(p entitlement.Placement) bool { return len(o.lasting(b.Product, p, o.now)) > 0 }}
	live, err := resources.All(o.Tx, resources.Filter{Account: a.ID, Product: b.Product, Live: true})
	if err != nil {
		return c, err
	}
	histories := map[billing.ResourceID]billing.History{}
	for _, past := range pasts {
		histories[past.ID] = past.History
	}
	for _, r := range live {
		c.Holdings = append(c.Holdings, advice.Holding{Entitled: o.entitled(r.Resource, a.Raised), History: histories[r.ID]})
	}
	slices.SortStableFunc(c.Holdings, func(h, i advice.Holding) int { return h.CreatedAt.Compare(i.CreatedAt) })
	all, err := subscriptions.All(o.Tx, subscriptions.Filter{Account: a.ID, Product: b.Product, Live: true})
	c.Running = slices.DeleteFunc(all, func(s subscription.Subscription) bool { return s.State != subscription.Active })
	return c, err
}

// Cover prices, as if paying as you go, the usage that a subscription covered in its last 30 days.
func (s *Store) Cover(ctx context.Context, id billing.SubscriptionID, effort explore.Effort) (advice.Cover, error) {
	ctx = forCustomers(ctx)
	return reprice(ctx, s, effort, func(o *op) (advice.Cover, error) {
		sub, err := o.subscription(id)
		if err != nil {
			return advice.Cover{}, err
		}
		a, err := o.account(sub.Account)
		if err != nil {
			return advice.Cover{}, err
		}
		r, err := o.rater(due.Series{Account: sub.Account, Product: sub.Product}, everything)
		if err != nil {
			return advice.Cover{}, err
		}
		var all []rating.Resource
		for _, past := range r.pasts {
			all = append(all, past.Resource)
		}
		b := o.catalog.At(sub.Product, calendar.Earlier(o.now, sub.ExpiresAt)).Book
		cover, scenarios := advice.NewCover(b, sub, all)
		if cover.Rival == nil {
			return cover, nil
		}
		until := calendar.Earlier(o.now, b.Period(sub.ExpiresAt.Add(-billing.Precision)).End)
		periods := advice.Window(b, calendar.Later(sub.CreatedAt, o.openFrom(sub.Product)), until)
		dated := func(p calendar.Period) (billing.Terms, error) { return accounts.RatesBefore(o.Tx, a, p.End) }
		job := repricing{rater: r, scenarios: scenarios, rates: dated, left: stepsFor(effort)}
		if cover.Cut, err = job.run(periods, func(p calendar.Period) *book.Book { return o.catalog.At(sub.Product, p.Start).Book }, cover.Add); err != nil {
			return cover, err
		}
		orders, err := subscriptions.OrdersLike(o.Tx, sub)
		for _, order := range orders {
			cover.Pay(sub.ID, order)
		}
		return cover, err
	})
}
