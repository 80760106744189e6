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
	"meterbook/billing/subscription"
	"meterbook/store/internal/due"
	"meterbook/store/internal/resources"
	"meterbook/store/internal/subscriptions"
	"meterbook/store/internal/txn"
	"meterbook/store/metering"
)

// Advice prices an account's last 30 days of a product under the other plans that it could have.
func (s *Service) Advice(
	ctx context.Context, id billing.AccountID, product billing.ProductID, effort explore.Effort,
) (advice.Advice, error) {
	return runRepricing(txn.ForCustomers(ctx), s, effort, func(o *txn.Op) (advice.Advice, error) {
		a, err := o.Account(id)
		if err != nil {
			return advice.Advice{}, err
		}
		e, err := o.Catalog.Choose(product, o.Now)
		if err != nil {
			return advice.Advice{}, err
		}
		rater, err := metering.NewRater(o, due.Series{Account: id, Product: product}, metering.LatestBasis)
		if err != nil {
			return advice.Advice{}, err
		}
		c, err := loadAdviceCustomer(o, a.Account, e.Book, rater.Timelines)
		if err != nil {
			return advice.Advice{}, err
		}
		study, scenarios := advice.NewStudy(c)
		if len(c.Holdings) == 0 {
			return study.Finish(), nil
		}

		since := calendar.Later(c.Holdings[0].CreatedAt, metering.ArchiveCutoff(o, product))
		periods := append([]calendar.Period{e.Period(o.Now)}, advice.Window(e.Book, since, o.Now)...)
		today := e.Alone()
		job := repricing{
			Rater:     rater,
			scenarios: scenarios,
			stepsLeft: stepLimit(effort),
			// The advice is about the future, so it uses today's prices and rates.
			book:  func(calendar.Period) *book.Book { return today },
			rates: func(calendar.Period) (billing.AccountRates, error) { return a.Terms, nil },
		}
		if !today.UsesBillingMonths() {
			study.Cut, err = job.run(periods, study.Add)
		} else if study.Cut, err = job.run(periods[:1], study.Add); err == nil && !study.Cut {
			study.Cut, err = job.runMonths(periods[1:], study.Add, study.Months)
		}
		return study.Finish(), err
	})
}

// loadAdviceCustomer returns an account's live resources of a product, oldest first, and its active subscriptions.
func loadAdviceCustomer(
	o *txn.Op, a billing.Account, b *book.Book, timelines []resources.Timeline,
) (advice.Customer, error) {
	c := advice.Customer{Book: b, Account: a, Now: o.Now}
	c.Withdrawn = func(p entitlement.Placement) bool {
		return len(entitlement.CheckWithdrawal(o.Catalog, b.Product, p, o.Now)) > 0
	}
	live, err := resources.All(o.Tx, resources.Filter{Account: a.ID, Product: b.Product, Live: true})
	if err != nil {
		return c, err
	}
	histories := map[billing.ResourceID]billing.History{}
	for _, timeline := range timelines {
		histories[timeline.ID] = timeline.History
	}
	for _, r := range live {
		entitled := entitlement.Of(o.Catalog, r.Resource, a.Raised, o.Now)
		c.Holdings = append(c.Holdings, advice.Holding{Entitled: entitled, History: histories[r.ID]})
	}
	slices.SortStableFunc(c.Holdings, func(x, y advice.Holding) int { return x.CreatedAt.Compare(y.CreatedAt) })

	subs, err := subscriptions.All(o.Tx, subscriptions.Filter{Account: a.ID, Product: b.Product, Live: true})
	c.Running = slices.DeleteFunc(subs, func(s subscription.Subscription) bool { return s.State != subscription.Active })
	return c, err
}
