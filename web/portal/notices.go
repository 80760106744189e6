package portal

import (
	"meterbook/billing"
	view "meterbook/views/portal"
	"meterbook/web/page"
)

func listNotices(c *page.Context) error {
	notices, err := c.Store.Notices(c.Ctx, c.Account, c.Paging(true))
	if err != nil {
		return err
	}
	return c.Show(view.NoticesPage(c.Page, notices))
}

func markRead(c *page.Context) error {
	through, err := c.Whole("through", 0)
	if err != nil {
		return err
	}
	if err := c.Store.MarkRead(c.Ctx, c.Account, billing.NoticeID(through)); err != nil {
		return err
	}
	return c.GoTo("/notices")
}
