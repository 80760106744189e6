package web

import (
	"cmp"
	"log/slog"
	"net/http"
	"strings"

	"github.com/labstack/echo/v4"

	"meterbook/web/internal/relink"
)

// underPrefix serves the site below a path like /billing. It takes the prefix off a request that still has it, and
// adds it to the response's links, redirects and cookies, so no handler or template knows of it.
func underPrefix(prefix string) echo.MiddlewareFunc {
	rules := relink.Rules{Path: func(path string) string { return prefix + path }}
	return func(next echo.HandlerFunc) echo.HandlerFunc {
		return func(c echo.Context) error {
			u := c.Request().URL
			u.Path = cmp.Or(withoutPrefix(u.Path, prefix), "/") // A proxy may strip the whole path.
			u.RawPath = withoutPrefix(u.RawPath, prefix)
			c.Response().Before(func() { confineCookies(c.Response().Header(), prefix) })
			return rules.Serve(c, next)
		}
	}
}

func withoutPrefix(path, prefix string) string {
	if path == prefix {
		return "/"
	}
	if strings.HasPrefix(path, prefix+"/") {
		return path[len(prefix):]
	}
	return path
}

// confineCookies keeps the session from being sent to the rest of the host.
func confineCookies(h http.Header, prefix string) {
	lines := h[echo.HeaderSetCookie]
	for i, line := range lines {
		if cookie, err := http.ParseSetCookie(line); err == nil {
			cookie.Path = strings.TrimSuffix(prefix+cookie.Path, "/")
			lines[i] = cookie.String()
		}
	}
}

// warnOfOwnPath reports a prefix like /admin. After a proxy has stripped it, it would be stripped again.
func warnOfOwnPath(e *echo.Echo, prefix string) {
	for _, route := range e.Routes() {
		if withoutPrefix(route.Path, prefix) != route.Path {
			slog.Warn("the path of --public-url is also one of Meterbook's own, so the proxy must not strip it", "path", prefix)
			return
		}
	}
}
