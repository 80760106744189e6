package admin

import (
	view "meterbook/views/admin"
	"meterbook/web/page"
)

func mountRestore(r *page.Router) {
	r.GET("/admin/restore", page.StaffSees, showRestore)
	r.POST("/admin/restore", page.StaffBills, markRestoreReviewed)
}

func showRestore(c *page.Context) error {
	restore, err := c.Store.LastRestore(c.Ctx)
	if err != nil {
		return err
	}
	running, err := c.Store.CollectionPauses(c.Ctx)
	if err != nil {
		return err
	}
	return c.Show(view.RestorePage(c.Page, restore, running))
}

func markRestoreReviewed(c *page.Context) error {
	if err := c.Store.MarkRestoreReviewed(c.Ctx); err != nil {
		return err
	}
	return c.GoTo("/admin/restore")
}
