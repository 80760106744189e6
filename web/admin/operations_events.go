package admin

import (
	"meterbook/billing"
	view "meterbook/views/admin"
	"meterbook/web/page"
)

const refusalsAboveEvents = 5

func listEvents(c *page.Context) (err error) {
	var v view.Events
	search := c.Text("q")
	if v.Stored, err = c.Store.RecentEvents(c.Ctx, search, c.Paging(true)); err != nil {
		return err
	}
	latest := billing.Paging{Limit: refusalsAboveEvents, NewestFirst: true}
	if v.Refused, err = c.Store.RejectedEvents(c.Ctx, search, latest); err != nil {
		return err
	}
	v.Resource, err = c.Store.Resource(c.Ctx, billing.ResourceID(search))
	if err != nil && billing.CodeOf(err) != billing.NotFound {
		return err
	}
	return c.Show(view.EventsPage(c.Page, v))
}

func listRefusals(c *page.Context) error {
	list, err := c.Store.RejectedEvents(c.Ctx, c.Text("q"), c.Paging(true))
	if err != nil {
		return err
	}
	return c.Show(view.RefusalsPage(c.Page, list))
}
