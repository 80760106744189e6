package web

import (
	"net/http"
	"path"

	"github.com/labstack/echo/v4"

	"meterbook/static"
)

// contentTypes replaces the system's MIME table, which can be wrong, and a browser then refuses the file.
var contentTypes = map[string]string{
	".css": "text/css; charset=utf-8", ".js": "text/javascript; charset=utf-8", ".svg": "image/svg+xml",
	".txt": "text/plain; charset=utf-8",
}

func serveStatic(c echo.Context) error {
	name := c.Param("name")
	content := static.File(name)
	if content == nil {
		return echo.ErrNotFound
	}
	c.Response().Header().Set("Cache-Control", "public, max-age=31536000, immutable")
	return c.Blob(http.StatusOK, contentTypes[path.Ext(name)], content)
}
