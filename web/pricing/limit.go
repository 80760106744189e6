package pricing

import (
	"fmt"

	"github.com/labstack/echo/v4"
	"github.com/labstack/echo/v4/middleware"

	"meterbook/web/page"
)

// What one client may ask for. Someone who types without a pause sends four requests a second.
const (
	requestsASecond = 5
	requestsAtOnce  = 200
)

// newLimit counts in memory: a public page must not be able to make the database write.
func newLimit() func(page.Handler) page.Handler {
	clients := middleware.NewRateLimiterMemoryStoreWithConfig(middleware.RateLimiterMemoryStoreConfig{Rate: requestsASecond, Burst: requestsAtOnce})
	return func(next page.Handler) page.Handler {
		return func(c *page.Context) error {
			switch allowed, err := clients.Allow(client(c)); {
			case err != nil:
				return err
			case !allowed:
				c.Response().Header().Set("Retry-After", "1")
				return echo.ErrTooManyRequests
			}
			return next(c)
		}
	}
}

// client is the user, or else their address.
func client(c *page.Context) string {
	if id := c.Page.User.ID; id != 0 {
		return fmt.Sprint("user ", id)
	}
	return c.Client()
}
