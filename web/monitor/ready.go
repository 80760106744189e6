package monitor

import (
	"context"
	"log/slog"
	"net/http"
	"time"

	"github.com/labstack/echo/v4"

	"meterbook/store"
)

const probeTime = 3 * time.Second

// Ready answers 200 while the database answers and is not read-only.
func Ready(s *store.Store) echo.HandlerFunc {
	return func(c echo.Context) error {
		ctx, cancel := context.WithTimeout(c.Request().Context(), probeTime)
		defer cancel()
		c.Response().Header().Set(echo.HeaderCacheControl, "no-store")
		if err := s.Ready(ctx); err != nil {
			slog.WarnContext(ctx, "the database is not ready", "error", err)
			c.Response().Header().Set(echo.HeaderRetryAfter, "1")
			return c.String(http.StatusServiceUnavailable, "the database is not available\n")
		}
		return c.String(http.StatusOK, "ok\n")
	}
}
