package portal

import (
	"time"

	"github.com/labstack/echo/v4"

	"meterbook/billing"
	"meterbook/billing/calendar"
	"meterbook/web/page"
)

// moveClock advances a sandbox's clock from the time that the page showed, so a double click moves it once.
func moveClock(c *page.Context) error {
	if !c.Page.Sandbox || !c.Page.CanAct {
		return echo.ErrForbidden
	}
	from, err := time.Parse(time.RFC3339, c.Text("from"))
	if err != nil || from.After(c.Page.Now) {
		return echo.ErrBadRequest
	}
	to, known := map[string]time.Time{
		"hour": from.Add(time.Hour), "day": from.AddDate(0, 0, 1), "week": from.AddDate(0, 0, 7),
		"month": calendar.AddMonths(from, 1, c.Page.Zone),
	}[c.Text("by")]
	if !known {
		return echo.ErrBadRequest
	}
	// The jobs act for every account, so they do not run as this user.
	if err := c.Jobs.Advance(c.Request().Context(), to); err != nil && billing.CodeOf(err) != billing.Refused {
		return err
	}
	return c.GoTo(c.Next(page.Home(c.Page.User)))
}
