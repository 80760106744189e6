package portal

import (
	"meterbook/billing"
	"meterbook/billing/bill"
	"meterbook/billing/calendar"
	"meterbook/billing/forecast"
	"meterbook/billing/live"
	"meterbook/store/accounting"
	view "meterbook/views/portal"
	"meterbook/web/page"
)

const subscriptionsOnOverview = 4

// LiveUsage loads an account's usage. If that would be slow, it is left for the page to ask for again.
func LiveUsage(c *page.Context, id billing.AccountID) (live.Usage, error) {
	return c.LiveUsage(id, effortOf(c))
}

func overview(c *page.Context) error {
	o, err := page.Load(c, loadOverview)
	if err != nil {
		return err
	}
	return c.Show(view.OverviewPage(c.Page, o))
}

func loadOverview(c *page.Context) (o view.Overview, err error) {
	if o.Spending, err = c.Store.Spending(c.Ctx, c.Account, view.OverviewSince(c.Page)); err != nil {
		return o, err
	}
	o.Forecast = forecast.Month(o.Spending, calendar.Month.At(c.Page.Now, c.Page.Zone), c.Page.Now)
	usage, err := LiveUsage(c, c.Account)
	if err != nil {
		return o, err
	}
	o.Estimate = usage.Estimate
	if o.Commitments, err = c.Store.CommitmentsWith(c.Ctx, c.Account, o.Estimate); err != nil {
		return o, err
	}
	for _, e := range c.Page.Catalog.SoldIn(c.Page.Account().Currency, c.Page.Now) {
		latest, err := c.Store.Bills(c.Ctx, c.Account, bill.Filter{Product: e.Product},
			billing.Paging{Limit: 1, NewestFirst: true})
		if err != nil {
			return o, err
		}
		o.Latest = append(o.Latest, latest.Items...)
	}
	expiring, err := c.Store.Subscriptions(c.Ctx, accounting.SubscriptionFilter{Account: c.Account, Live: true},
		billing.Paging{Limit: subscriptionsOnOverview})
	if err != nil {
		return o, err
	}
	o.Expiring = expiring.Items
	if o.AwaitedOrder, err = c.Store.AwaitedPlanOrder(c.Ctx, c.Account); err != nil {
		return o, err
	}
	if c.Page.Account().HasTerms() {
		if o.Unpaid, err = unpaidInvoices(c); err != nil {
			return o, err
		}
		if o.OpeningDebt, err = c.Store.OpeningDebt(c.Ctx, c.Account); err != nil {
			return o, err
		}
	}
	return o, nil
}
