package admin

import (
	"slices"
	"time"

	"meterbook/billing"
	"meterbook/billing/notice"
	"meterbook/store/accounting"
	view "meterbook/views/admin"
	"meterbook/web/page"
)

func mountDashboard(r *page.Router) {
	r.GET("/admin", page.StaffSees, dashboard)
	r.GET("/admin/alerts", page.StaffSees, listAlerts)
	r.POST("/admin/alerts/read", page.StaffBills, markAlertsRead)
}

const alertsOnDashboard = 5

func dashboard(c *page.Context) (err error) {
	var d view.Dashboard
	if d.Positions, err = c.Store.RevenueSummary(c.Ctx, view.DashboardMonths(c.Page)[0]); err != nil {
		return err
	}
	if d.Start, err = loadFirstSteps(c); err != nil {
		return err
	}
	if d.Counts, err = countRenewals(c); err != nil {
		return err
	}
	expiring := accounting.SubscriptionFilter{Live: true, ExpiresBy: c.Page.Now.Add(7 * 24 * time.Hour)}
	if d.Expiring, err = c.Store.CountSubscriptions(c.Ctx, expiring); err != nil {
		return err
	}
	if d.Pauses, err = c.Store.CollectionPauses(c.Ctx); err != nil {
		return err
	}
	if d.Restore, err = c.Store.LastRestore(c.Ctx); err != nil {
		return err
	}
	if d.WithoutSeller, err = c.Store.InvoicesWithoutSeller(c.Ctx); err != nil {
		return err
	}
	rejected, err := c.Store.RejectedEvents(c.Ctx, "", billing.Paging{Limit: 1, NewestFirst: true})
	if err != nil {
		return err
	}
	if len(rejected.Items) > 0 {
		d.RejectedAt = rejected.Items[0].At
	}
	health, err := c.Store.Health(c.Ctx)
	d.Stuck = int64(health.FailingPeriods)
	if err != nil {
		return err
	}
	alerts, err := c.Store.Notices(c.Ctx, "", billing.Paging{Limit: alertsOnDashboard, NewestFirst: true})
	if err != nil {
		return err
	}
	d.Unread = slices.DeleteFunc(alerts.Items, func(n notice.Notice) bool { return n.Read })
	return c.Show(view.DashboardPage(c.Page, d))
}

func listAlerts(c *page.Context) error {
	alerts, err := c.Store.Notices(c.Ctx, "", c.Paging(true))
	if err != nil {
		return err
	}
	return c.Show(view.AlertsPage(c.Page, alerts))
}

func markAlertsRead(c *page.Context) error {
	through, err := c.Whole("through", 0)
	if err != nil {
		return err
	}
	if err := c.Store.MarkRead(c.Ctx, "", billing.NoticeID(through)); err != nil {
		return err
	}
	return c.GoTo(c.Next("/admin/alerts"))
}
