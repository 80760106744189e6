package portal

import (
	"meterbook/billing"
	"meterbook/billing/bill"
	"meterbook/billing/calendar"
	"meterbook/billing/forecast"
	"meterbook/store/accounting"
	view "meterbook/views/portal"
	"meterbook/web/page"
)

const subscriptionsOnOverview = 4

func overview(c *page.Context) (err error) {
	var o view.Overview
	if o.Spending, err = c.Store.Spending(c.Ctx, c.Account, view.OverviewSince(c.Page)); err != nil {
		return err
	}
	o.Forecast = forecast.Month(o.Spending, calendar.Month.At(c.Page.Now, c.Page.Zone), c.Page.Now)
	if o.Estimate, err = c.Store.UnbilledUsage(c.Ctx, c.Account, effortOf(c)); err != nil {
		return err
	}
	if o.Commitments, err = c.Store.Commitments(c.Ctx, c.Account, effortOf(c)); err != nil {
		return err
	}
	for _, e := range c.Page.Catalog.SoldIn(c.Page.Account().Currency, c.Page.Now) {
		latest, err := c.Store.Bills(c.Ctx, c.Account, bill.Filter{Product: e.Product},
			billing.Paging{Limit: 1, NewestFirst: true})
		if err != nil {
			return err
		}
		o.Latest = append(o.Latest, latest.Items...)
	}
	expiring, err := c.Store.Subscriptions(c.Ctx, accounting.SubscriptionFilter{Account: c.Account, Live: true},
		billing.Paging{Limit: subscriptionsOnOverview})
	if err != nil {
		return err
	}
	o.Expiring = expiring.Items
	return c.Show(view.OverviewPage(c.Page, o))
}
