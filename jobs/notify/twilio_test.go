package notify_test

import (
	"net/http"
	"strings"
	"sync/atomic"
	"testing"

	"meterbook/billing"
	"meterbook/billing/notice"
	. "meterbook/store/storetest"
)

func TestAReleaseWaitsUntilItsTextMessageIsDelivered(t *testing.T) {
	Each(t, "2026-04-01T00:00:00+08:00", func(t *testing.T, s *Shop) {
		var status atomic.Value
		var sent atomic.Int64
		_, chat := mock(t, s, func(w http.ResponseWriter, r *http.Request) {
			switch _, token, _ := r.BasicAuth(); {
			case r.Method == http.MethodPost:
				sent.Add(1)
				answering(http.StatusCreated, `{"sid": "SM1", "status": "queued", "error_code": null}`)(w, r)
			case token == "twilio-token" && r.URL.Path == "/2010-04-01/Accounts/"+twilioSID+"/Messages/SM1.json":
				answering(http.StatusOK, status.Load().(string))(w, r)
			default:
				t.Errorf("unexpected: %s %s", r.Method, r.URL)
			}
		})
		advance := func(to string) { s.OK(s.Store.AdvanceClock(s.Ctx, Time("2026-04-"+to+":00+08:00"), runChat(s, chat))) }
		publishQuickRelease(s)
		inDebt(s, "acme", billing.English, "stream")
		s.OK(s.Store.AddChannel(s.Ctx, notice.Target{
			Account: "acme", Channel: notice.SMS, Name: "phone", Address: addresses[notice.SMS], Language: billing.English,
			Kinds: []notice.Kind{notice.ReleaseWarning},
		}))
		s.Advance("2026-04-02T01:00:00+08:00")

		status.Store(`{"status": "sent"}`)
		advance("03T03:00")
		s.WantState("stream", billing.Suspended)
		s.Want("unconfirmed", outbox(s, notice.Accepted), "release_warning")
		s.Want("alerts", len(s.Notices("", notice.ReleaseHeld)), "1")

		status.Store(`{"status": "undelivered", "error_code": 30003, "error_message": "Unreachable destination handset"}`)
		advance("03T09:00")
		s.Want("the customer is shown why", strings.Contains(Must(s.Store.Channels(s.Ctx, "acme"))[0].Error, "30003"), "true")
		s.Want("messages sent", sent.Load(), "1")

		status.Store(`{"status": "delivered"}`)
		s.OK(s.Store.RetryFailedDeliveries(s.Ctx))
		advance("04T09:00")
		s.WantState("stream", billing.Suspended)
		advance("04T09:01")
		s.WantState("stream", billing.Released)
	})
}

func TestOnlyFailuresThatMayPassAreRetried(t *testing.T) {
	for _, c := range []struct {
		channel notice.Channel
		answer  http.HandlerFunc
		want    notice.State
	}{
		{notice.SMS, answering(400, `{"code": 21610, "status": 400}`), notice.Failed},
		{notice.SMS, answering(201, `{"sid": "SM1", "status": "failed", "error_code": 30002}`), notice.Failed},
		{notice.SMS, answering(401, `{"code": 20003, "status": 401}`), notice.Pending},
		{notice.Slack, answering(410, `channel_is_archived`), notice.Failed},
		{notice.Slack, answering(429, `rate_limited`), notice.Pending},
	} {
		s := SQLite(t, "2026-04-01T00:00:00+08:00")
		_, chat := mock(t, s, c.answer)
		suspend(s, c.channel)
		s.Want("failures", len(Must(chat.Deliver(s.Ctx)).Failures), "1")
		s.Want(string(c.channel)+" "+string(c.want), outbox(s, c.want), "suspended")
	}
}
