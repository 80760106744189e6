package admin

import (
	"meterbook/billing"
	"meterbook/billing/bill"
	"meterbook/store/accounting"
	view "meterbook/views/admin"
	"meterbook/web/page"
	"meterbook/web/portal"
)

// A customer's page shows the start of each list, and links to the rest.
const (
	itemsOnCustomer  = 10
	latestOnCustomer = 5
)

func showCustomer(c *page.Context) (err error) {
	var v view.Customer
	first := billing.Paging{Limit: itemsOnCustomer}
	latest := billing.Paging{Limit: latestOnCustomer, NewestFirst: true}
	if v.Outlook, err = c.Store.AccountStatus(c.Ctx, c.Account); err != nil {
		return err
	}
	resources := accounting.ResourceFilter{Account: c.Account, Live: true}
	if v.Resources, err = c.Store.Resources(c.Ctx, resources, first); err != nil {
		return err
	}
	subscriptions := accounting.SubscriptionFilter{Account: c.Account, Live: true}
	if v.Subscriptions, err = c.Store.Subscriptions(c.Ctx, subscriptions, first); err != nil {
		return err
	}
	if v.Bills, err = c.Store.Bills(c.Ctx, c.Account, bill.Filter{}, latest); err != nil {
		return err
	}
	if v.Notices, err = c.Store.Notices(c.Ctx, c.Account, latest); err != nil {
		return err
	}
	if v.Usage, err = portal.LiveUsage(c, c.Account); err != nil {
		return err
	}
	if v.Commitments, err = c.Store.CommitmentsWith(c.Ctx, c.Account, v.Usage.Estimate); err != nil {
		return err
	}
	if v.Coupons, err = c.Store.RunningCoupons(c.Ctx, c.Account); err != nil {
		return err
	}
	if v.Team, err = c.Store.Team(c.Ctx, c.Account); err != nil {
		return err
	}
	return c.Show(view.CustomerPage(c.Page, v))
}

func customerResources(c *page.Context) error {
	filter := accounting.ResourceFilter{Account: c.Account, Search: c.Text("q")}
	list, err := c.Store.Resources(c.Ctx, filter, c.Paging(false))
	if err != nil {
		return err
	}
	return c.Show(view.CustomerResourcesPage(c.Page, list))
}

func customerBills(c *page.Context) error {
	f := bill.Filter{
		Product: page.Field[billing.ProductID](c, "product"), Resource: page.Field[billing.ResourceID](c, "resource"),
		Status: page.Field[bill.Status](c, "status"),
	}
	day, err := c.Day("to")
	f.Span.End = day.End
	if err != nil && !c.SetFormError(err) {
		return err
	}
	list, err := c.Store.Bills(c.Ctx, c.Account, f, c.Paging(true))
	if err != nil {
		return err
	}
	return c.Show(view.CustomerBillsPage(c.Page, list))
}

func customerLedger(c *page.Context) error {
	grants, err := c.Store.Grants(c.Ctx, c.Account)
	if err != nil {
		return err
	}
	entries, err := portal.Transactions(c)
	if err != nil {
		return err
	}
	return c.Show(view.CustomerLedgerPage(c.Page, grants, entries))
}

func customerNotices(c *page.Context) error {
	list, err := c.Store.Notices(c.Ctx, c.Account, c.Paging(true))
	if err != nil {
		return err
	}
	return c.Show(view.CustomerNoticesPage(c.Page, list))
}

func viewPortal(c *page.Context) error {
	if err := c.Store.AuditPortalView(c.Ctx, c.Account); err != nil {
		return err
	}
	c.ViewPortal(c.Account)
	return c.GoTo("/")
}

func leavePortal(c *page.Context) error {
	c.LeavePortal()
	return c.GoTo(view.CustomerPath(c.Account))
}
