package pricing

import (
	"fmt"

	"github.com/labstack/echo/v4"
	"github.com/labstack/echo/v4/middleware"

	"meterbook/web/page"
)

// The rate limit for one client. Someone who types without a pause sends four requests a second.
const (
	requestsPerSecond = 5
	requestBurst      = 200
)

// newRateLimit returns middleware that counts in memory, so that a public page cannot make the database write.
func newRateLimit() func(page.Handler) page.Handler {
	clients := middleware.NewRateLimiterMemoryStoreWithConfig(middleware.RateLimiterMemoryStoreConfig{
		Rate: requestsPerSecond, Burst: requestBurst,
	})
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

// client identifies a requester by user id, or else by IP address.
func client(c *page.Context) string {
	if id := c.Page.User.ID; id != 0 {
		return fmt.Sprint("user ", id)
	}
	return c.Client()
}
