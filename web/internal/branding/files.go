// Package branding serves the brand's files, and the console's page that edits it.
package branding

import (
	"net/http"

	"github.com/labstack/echo/v4"

	"meterbook/billing/brand"
	"meterbook/store"
	"meterbook/views/theme"
	"meterbook/web/page"
)

// file is one of the brand's files. It has no content if the brand has no such file.
type file struct {
	mediaType, version string
	content            []byte
}

func textFile(mediaType, text string) file { return file{mediaType, theme.Version(text), []byte(text)} }

// MountFiles adds the files' routes, which need no session.
func MountFiles(e *echo.Echo, s *store.Store) {
	add := func(path string, of func(brand.Brand) file) {
		e.GET(path, func(c echo.Context) error {
			b, err := s.Brand(c.Request().Context())
			if err != nil {
				return err
			}
			return of(b).send(c)
		}).Name = string(page.Anyone)
	}
	add(theme.StylePath, func(b brand.Brand) file { return textFile("text/css; charset=utf-8", theme.StyleSheet(b)) })
	add(theme.IconPath, func(b brand.Brand) file { return textFile("image/svg+xml", theme.Icon(b)) })
	add(theme.LogoPath, func(b brand.Brand) file {
		if b.Logo == nil {
			return file{}
		}
		return file{string(b.Logo.Type), b.Logo.Digest, b.Logo.Data}
	})
}

// send lets only the current URL be cached. An older one, as in a mail, gets the current content.
func (f file) send(c echo.Context) error {
	if len(f.content) == 0 {
		return echo.ErrNotFound
	}
	h := c.Response().Header()
	h.Set(echo.HeaderCacheControl, "no-cache")
	if c.QueryParam("v") == f.version {
		h.Set(echo.HeaderCacheControl, "public, max-age=31536000, immutable")
	}
	h.Set(echo.HeaderXContentTypeOptions, "nosniff")
	h.Set(echo.HeaderContentSecurityPolicy, "default-src 'none'; sandbox")
	return c.Blob(http.StatusOK, f.mediaType, f.content)
}
