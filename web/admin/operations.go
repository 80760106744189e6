package admin

import (
	"time"

	"meterbook/billing"
	"meterbook/jobs"
	"meterbook/store/system"
	view "meterbook/views/admin"
	"meterbook/web/page"
)

func mountOperations(r *page.Router) {
	const sees, bills = page.StaffSees, page.StaffBills
	r.GET("/admin/operations", sees, showJobs)
	r.GET("/admin/operations/runs", sees, listRuns)
	r.POST("/admin/operations/run", bills, runJob)
	r.POST("/admin/operations/retry", bills, retryStuck)
	r.POST("/admin/operations/clock", bills, confirmClock)
	r.GET("/admin/verify", sees, showVerification)
	r.POST("/admin/verify", bills, requestVerification)

	r.GET("/admin/events", sees, listEvents)
	r.GET("/admin/events/refused", sees, listRefusals)
	r.GET("/admin/outbox", sees, listDeliveries)
	r.POST("/admin/outbox/retry", bills, retryDelivery)
	r.POST("/admin/outbox/test", bills, sendTestMail)
}

const stuckShown = 20

func showJobs(c *page.Context) error {
	health, err := c.Store.Health(c.Ctx)
	if err != nil {
		return err
	}
	v := view.Jobs{
		Jobs: c.Jobs.List(), SettlementLag: health.SettlementLag, StuckCount: int64(health.FailingPeriods),
		Unsent: int64(health.PendingDeliveries),
	}
	if v.Latest, err = c.Store.LatestRuns(c.Ctx); err != nil {
		return err
	}
	if v.Stuck, err = c.Store.StuckPeriods(c.Ctx, stuckShown); err != nil {
		return err
	}
	return c.Show(view.JobsPage(c.Page, v))
}

func listRuns(c *page.Context) error {
	list, err := c.Store.Runs(c.Ctx, system.RunFilter{Job: c.Text("job"), Failed: c.Text("failed") != ""}, c.Paging(true))
	if err != nil {
		return err
	}
	return c.Show(view.RunsPage(c.Page, c.Jobs.List(), list))
}

func runJob(c *page.Context) error { return runNow(c, page.Field[jobs.Name](c, "job")) }

func runNow(c *page.Context, name jobs.Name) error {
	// A job runs as the system, whoever started it.
	ran, err := c.Jobs.RunNow(c.Request().Context(), name, c.Page.User.Email)
	switch {
	case err != nil:
		return err
	case ran:
		return c.Done("/admin/operations", "jobs.ran")
	}
	return c.Done("/admin/operations", "jobs.busy")
}

func retryStuck(c *page.Context) error {
	if err := c.Store.RetryStuckPeriods(c.Ctx); err != nil {
		return err
	}
	return runNow(c, "settle")
}

func showVerification(c *page.Context) error {
	v, err := c.Store.Verification(c.Ctx)
	if err != nil {
		return err
	}
	return c.Show(view.VerifyPage(c.Page, v))
}

func requestVerification(c *page.Context) error {
	if err := c.Store.RequestVerification(c.Ctx); err != nil {
		return err
	}
	return c.GoTo("/admin/verify")
}

// confirmClock accepts a clock jump to the time that the page showed, but not a further jump since then.
func confirmClock(c *page.Context) error {
	shown, err := time.Parse(time.RFC3339, c.Text("now"))
	if err != nil {
		return c.Again(billing.Invalidf("now", "must be a time like 2026-04-30T08:00:00Z"), showJobs)
	}
	if err := c.Store.ConfirmClock(c.Ctx, shown); err != nil {
		return c.Again(err, showJobs)
	}
	return c.Done("/admin/operations", "clock.confirmed")
}
