// Package web assembles the HTTP server: the customer portal, the admin console and the API.
package web

import (
	"net"
	"net/http"
	"net/url"
	"strings"

	"github.com/labstack/echo/v4"

	"meterbook/jobs"
	"meterbook/jobs/notify"
	"meterbook/jobs/pay"
	"meterbook/store"
	authview "meterbook/views/auth"
	"meterbook/views/locale"
	"meterbook/web/admin"
	"meterbook/web/api"
	"meterbook/web/auth"
	"meterbook/web/internal/branding"
	"meterbook/web/internal/checkout"
	"meterbook/web/internal/leaving"
	"meterbook/web/internal/movein"
	"meterbook/web/internal/reference"
	"meterbook/web/monitor"
	"meterbook/web/page"
	"meterbook/web/portal"
	"meterbook/web/pricing"
)

// Config holds the handlers' dependencies.
type Config struct {
	Store     *store.Store
	Jobs      *jobs.Runner
	Mailer    *notify.Mailer // Nil without SMTP.
	PublicURL *url.URL       // The address that users see. Its path, if any, has no slash at the end.
	// TrustedProxies are the only senders whose X-Forwarded-For header is used.
	TrustedProxies []*net.IPNet
	Metrics        *monitor.Metrics // May be nil.
	// Hints are the sign-ins that a demo offers.
	Hints []authview.Hint
}

// New returns the server with all its routes.
func New(c Config) *echo.Echo {
	c.Store.SetLanguages(locale.Languages())
	e := echo.New()
	e.IPExtractor = clientAddress(c.TrustedProxies)
	e.Pre(monitor.Requests(c.Metrics))
	if prefix := strings.TrimSuffix(c.PublicURL.Path, "/"); prefix != "" {
		e.Pre(underPrefix(prefix))
		defer warnOfOwnPath(e, prefix)
	}
	probes := []string{http.MethodGet, http.MethodHead}
	e.Match(probes, "/readyz", monitor.Ready(c.Store))
	e.Match(probes, "/healthz", func(c echo.Context) error { return c.String(http.StatusOK, "ok\n") })
	api.Mount(e, api.Config{Store: c.Store, Jobs: c.Jobs, PublicURL: c.PublicURL})
	e.POST(pay.WebhookPath, stripeWebhook(c.Jobs)).Name = string(page.SignedByStripe)
	e.GET("/static/:name", serveStatic)
	branding.MountFiles(e, c.Store)

	pages := page.NewRouter(e, &page.Site{Store: c.Store, Jobs: c.Jobs, Mailer: c.Mailer, PublicURL: c.PublicURL})
	auth.Mount(pages, c.Hints)
	portal.Mount(pages)
	pricing.Mount(pages)
	checkout.Mount(pages)
	reference.Mount(pages)
	admin.Mount(pages)
	branding.Mount(pages)
	leaving.Mount(pages)
	movein.Mount(pages)
	return e
}

func clientAddress(proxies []*net.IPNet) echo.IPExtractor {
	trust := []echo.TrustOption{echo.TrustLoopback(false), echo.TrustLinkLocal(false), echo.TrustPrivateNet(false)}
	for _, proxy := range proxies {
		trust = append(trust, echo.TrustIPRange(proxy))
	}
	return echo.ExtractIPFromXFFHeader(trust...)
}
