package admin

import (
	view "meterbook/views/admin"
	"meterbook/web/page"
)

func dashboard(c *page.Context) error {
	alerts, err := c.Store.Notices(c.Ctx, "", c.Paging(true))
	if err != nil {
		return err
	}
	return c.Show(view.DashboardPage(c.Page, alerts.Items))
}
