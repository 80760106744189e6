package monitor_test

import (
	"fmt"
	"log/slog"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"

	"github.com/labstack/echo/v4"

	"meterbook/billing/notice"
	"meterbook/billing/webhook"
	"meterbook/store/metering"
	. "meterbook/store/storetest"
	"meterbook/store/system"
	"meterbook/web/monitor"
)

func TestMain(m *testing.M) { Main(m) }

func TestMetricsShowWhatIsBehind(t *testing.T) {
	Each(t, "2026-04-01T00:00:00Z", func(t *testing.T, s *Shop) {
		s.OK(s.Store.RegisterServer(s.Ctx, system.ServerConfig{Mail: true}))
		s.Publish("starter")
		s.Customer("acme", "USD", "0")
		s.Resource("app", "acme", "api", "")
		sent := s.Send("app", "request", "", `{"calls": 5000}`)
		Must(s.Store.Ingest(s.Ctx, []metering.IncomingEvent{{Event: sent}, {Event: sent}, s.Event("nobody", "request", "", `{}`)}))
		want := func(lines ...string) {
			t.Helper()
			page := httptest.NewRecorder()
			monitor.NewMetrics(s.Store, nil).Handler().ServeHTTP(page, httptest.NewRequest(http.MethodGet, "/metrics", nil))
			for _, line := range lines {
				if !strings.Contains(page.Body.String(), "\nmeterbook_"+line+"\n") {
					t.Errorf("the metrics lack %s", line)
				}
			}
		}
		s.OK(s.Store.SkipClock(s.Ctx, Time("2026-04-02T01:10:00Z"))) // The day closed at 01:00.
		want(`events_total{outcome="accepted"} 1`, `events_total{outcome="duplicate"} 2`, `events_total{outcome="refused"} 1`,
			"settlement_lag_seconds 600", "outbox_pending 0", "database_up 1")
		s.OK(s.Work(s.Ctx)) // The bill makes the account overdue, and nobody sends its mail.
		s.OK(s.Store.SkipClock(s.Ctx, Time("2026-04-02T01:11:00Z")))
		want("settlement_lag_seconds 0", fmt.Sprint("outbox_pending ", len(s.Notices("acme"))), "outbox_lag_seconds 60")

		endpoint := Must(s.Store.AddEndpoint(s.Ctx, "http://127.0.0.1/never-called", webhook.Types))
		s.OK(s.Store.PingEndpoint(s.Ctx, endpoint.ID))
		for _, d := range Must(s.Store.LeaseDeliveries(s.Ctx, notice.Email, 100)) {
			s.OK(s.Store.RecordDeliveryAttempt(s.Ctx, d, nil))
		}
		s.OK(s.Store.SkipClock(s.Ctx, Time("2026-04-02T01:11:30Z")))
		want("outbox_pending 1", "outbox_lag_seconds 30")
		s.OK(s.Store.EnableEndpoint(s.Ctx, endpoint.ID, false))
		want("outbox_pending 1", "outbox_lag_seconds 0")
	})
}

func TestARequestsLogLinesShareItsID(t *testing.T) {
	var log strings.Builder
	defer slog.SetDefault(slog.Default())
	slog.SetDefault(monitor.NewLogger(&log, false, slog.LevelInfo))
	e := echo.New()
	e.Pre(monitor.Requests(nil))
	e.GET("/link/:token", func(c echo.Context) error {
		slog.ErrorContext(c.Request().Context(), "the cause")
		return echo.ErrInternalServerError
	})
	for sent, kept := range map[string]bool{"proxy-1": true, "two words": false, "": false} {
		log.Reset()
		request, answer := httptest.NewRequest(http.MethodGet, "/link/secret", nil), httptest.NewRecorder()
		request.Header.Set("X-Request-Id", sent)
		e.ServeHTTP(answer, request)
		id := answer.Header().Get("X-Request-Id")
		if id == "" || (id == sent) != kept || strings.Count(log.String(), " request_id="+id+"\n") != 2 || strings.Contains(log.String(), "secret") {
			t.Errorf("sent %q, got %q, and the log has:\n%s", sent, id, &log)
		}
	}
}
