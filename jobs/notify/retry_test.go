package notify_test

import (
	"net/http"
	"net/http/httptest"
	"sync/atomic"
	"testing"
	"time"

	"meterbook/billing"
	"meterbook/billing/notice"
	"meterbook/billing/webhook"
	"meterbook/jobs"
	. "meterbook/store/storetest"
)

func TestAnEndpointIsSentNothingUntilItsRetryAfter(t *testing.T) {
	for form, value := range map[string]string{"seconds": "1800", "date": "Sat, 01 Jan 2000 00:30:00 GMT"} {
		t.Run(form, func(t *testing.T) {
			Each(t, "2026-04-01T00:00:00Z", func(t *testing.T, s *Shop) {
				var calls atomic.Int64
				server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
					if calls.Add(1) == 1 {
						w.Header().Set("Date", "Sat, 01 Jan 2000 00:00:00 GMT")
						w.Header().Set("Retry-After", value)
						w.WriteHeader(http.StatusServiceUnavailable)
					}
				}))
				defer server.Close()
				runner := jobs.New(jobs.Config{Store: s.Store})
				e := Must(s.Store.AddEndpoint(s.Ctx, server.URL, webhook.Types))
				s.OK(s.Store.PingEndpoint(s.Ctx, e.ID))
				s.OK(s.Store.PingEndpoint(s.Ctx, e.ID))
				s.OK(runner.Advance(s.Ctx, Time("2026-04-01T00:29:59Z")))
				s.Want("calls during the wait", calls.Load(), "1")
				s.OK(runner.Advance(s.Ctx, Time("2026-04-01T00:30:00Z")))
				s.Want("calls after it", calls.Load(), "3")
			})
		})
	}
}

func TestWebhooksThatFailTogetherAreRetriedApart(t *testing.T) {
	s := SQLite(t, "2026-04-01T00:00:00Z")
	runner, r := jobs.New(jobs.Config{Store: s.Store}), receive(t, s, webhook.BillIssued)
	r.status.Store(http.StatusInternalServerError)
	for range 9 {
		s.OK(s.Store.PingEndpoint(s.Ctx, r.ID))
		s.OK(runner.RunDue(s.Ctx))
	}
	_, log, err := s.Store.WebhookLog(s.Ctx, r.ID, notice.Pending, billing.Paging{})
	s.OK(err)
	waits := map[time.Duration]bool{}
	for _, d := range log.Items {
		wait := d.NextAt.Sub(s.Now())
		waits[wait] = true
		if wait < 4500*time.Millisecond || wait > 5*time.Second {
			t.Errorf("the first retry is after %s", wait)
		}
	}
	s.Want("the waits differ", len(waits) > 1, "true")
}

func TestAChatMessageIsDueAgainAtItsRetryAfter(t *testing.T) {
	s := SQLite(t, "2026-04-01T00:00:00+08:00")
	_, chat := mock(t, s, answering(http.StatusTooManyRequests, `{"code": 20429}`, "Retry-After", "7200"))
	suspend(s, notice.SMS)
	Must(chat.Deliver(s.Ctx))
	d := Must(s.Store.Deliveries(s.Ctx, notice.Pending, billing.Paging{})).Items[0]
	s.Want("the wait", d.NextAt.Sub(s.Now()), "2h0m0s")
}
