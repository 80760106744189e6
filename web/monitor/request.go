package monitor

import (
	"cmp"
	"context"
	"fmt"
	"log/slog"
	"math/rand/v2"
	"net/http"
	"regexp"
	"time"

	"github.com/labstack/echo/v4"
)

// A proxy's own id is kept, so that both logs can be joined.
var usableID = regexp.MustCompile(`^[\w.:-]{1,128}$`)

// Requests gives each request an id, logs it, and times it if there are metrics.
// It must be the outermost middleware.
func Requests(metrics *Metrics) echo.MiddlewareFunc {
	return func(next echo.HandlerFunc) echo.HandlerFunc {
		return func(c echo.Context) error {
			r := c.Request()
			began := time.Now()
			id := r.Header.Get(echo.HeaderXRequestID)
			if id == "" || !usableID.MatchString(id) {
				id = fmt.Sprintf("%016x", rand.Uint64())
			}
			ctx := context.WithValue(r.Context(), requestIDKey{}, id)
			c.SetRequest(r.WithContext(ctx))
			c.Response().Header().Set(echo.HeaderXRequestID, id)
			if err := next(c); err != nil {
				c.Error(err)
			}
			// The route, never the path: a one-time link has its secret there.
			route := methodOf(r) + " " + cmp.Or(c.Path(), "unknown")
			status := c.Response().Status
			took := time.Since(began)
			if metrics != nil {
				metrics.observeRequest(route, status, took)
			}
			if level := levelOf(status); slog.Default().Enabled(ctx, level) {
				slog.Log(ctx, level, "request", "route", route, "status", status, "ms", took.Milliseconds(),
					"client", c.RealIP())
			}
			return nil
		}
	}
}

// methodOf returns the method as a metric label. Unknown methods share one, so that clients cannot add labels.
func methodOf(r *http.Request) string {
	switch r.Method {
	case http.MethodGet, http.MethodHead, http.MethodPost, http.MethodPut, http.MethodPatch, http.MethodDelete:
		return r.Method
	}
	return "OTHER"
}

// levelOf returns a response's log level. Successes are debug lines, since there is one for every event.
func levelOf(status int) slog.Level {
	switch {
	case status >= http.StatusInternalServerError:
		return slog.LevelWarn
	case status >= http.StatusBadRequest:
		return slog.LevelInfo
	}
	return slog.LevelDebug
}
