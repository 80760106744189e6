package admin

import (
	"time"

	"meterbook/billing"
	"meterbook/web/page"
)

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
