package monitor

import (
	"context"
	"log/slog"
	"net/http"
	"time"

	"github.com/labstack/echo/v4"

	"meterbook/store"
)

const probeTimeout = 3 * time.Second

// Ready returns the readiness check, which responds with 200 while the database is reachable and writable.
func Ready(s *store.Store) echo.HandlerFunc {
	return func(c echo.Context) error {
		ctx, cancel := context.WithTimeout(c.Request().Context(), probeTimeout)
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
