package notify_test

import (
	"context"
	"errors"
	"net/http"
	"slices"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/tidwall/gjson"

	"meterbook/billing"
	"meterbook/billing/notice"
	"meterbook/jobs"
	"meterbook/jobs/notify"
	"meterbook/jobs/notify/mailtest"
	. "meterbook/store/storetest"
	"meterbook/store/system"
)

// outbox lists the kinds of acme's deliveries in one state, oldest first.
func outbox(s *Shop, state notice.State) string {
	var kinds []string
	for _, d := range Must(s.Store.Deliveries(s.Ctx, state, billing.Paging{})).Items {
		if d.Notice.Account == "acme" {
			kinds = append(kinds, string(d.Notice.Kind))
		}
	}
	return strings.Join(kinds, " ")
}

func subjects(smtp *mailtest.Server) (all []string) {
	for _, l := range smtp.Letters() {
		all = append(all, l.Subject)
	}
	return all
}

func mentions(texts []string, word string) bool {
	return slices.ContainsFunc(texts, func(text string) bool { return strings.Contains(text, word) })
}

// mailOutage has acme suspended at 01:05 while its mail server is down, and moves on to a time.
func mailOutage(t *testing.T, s *Shop, until string) (*mailtest.Server, *jobs.Runner) {
	smtp := mailtest.Start(t)
	runner := jobs.New(jobs.Config{Store: s.Store, Mailer: smtp.Mailer(s, portal)})
	s.Publish("flink")
	inDebt(s, "acme", billing.English, "stream")
	smtp.Down.Store(true)
	s.OK(runner.Advance(s.Ctx, Time(until)))
	return smtp, runner
}

func TestASuspensionIsNotMailedAfterItsEnd(t *testing.T) {
	Each(t, "2026-04-01T00:00:00+08:00", func(t *testing.T, s *Shop) {
		smtp, runner := mailOutage(t, s, "2026-04-01T02:20:00+08:00")
		s.TopUp("acme", "100")
		s.OK(runner.Advance(s.Ctx, Time("2026-04-01T02:30:00+08:00")))
		smtp.Down.Store(false)
		s.OK(runner.Advance(s.Ctx, Time("2026-04-01T12:00:00+08:00")))
		if got := subjects(smtp); !mentions(got, "resumed") || mentions(got, "suspended") || mentions(got, "overdue") {
			t.Errorf("the customer read %q", got)
		}
		s.Want("dropped", strings.HasSuffix(outbox(s, notice.Superseded), "overdue suspended"), "true")
	})
}

func TestRetryingFailedMailSendsOnlyWhatIsStillTrue(t *testing.T) {
	Each(t, "2026-04-01T00:00:00+08:00", func(t *testing.T, s *Shop) {
		s.OK(s.Store.RegisterServer(s.Ctx, system.ServerConfig{Mail: true}))
		s.Publish("flink")
		inDebt(s, "acme", billing.English, "stream")
		s.Advance("2026-04-01T01:05:00+08:00")
		for _, d := range Must(s.Store.LeaseDeliveries(s.Ctx, notice.Email, 100)) {
			s.OK(s.Store.RecordDeliveryAttempt(s.Ctx, d, &notice.Rejection{Err: errors.New("550 relay denied"), Permanent: true}))
		}
		smtp := mailtest.Start(t)
		mailer := smtp.Mailer(s, portal)
		s.TopUp("acme", "100")
		Must(mailer.Deliver(s.Ctx))
		s.OK(s.Store.RetryFailedDeliveries(s.Ctx))
		Must(mailer.Deliver(s.Ctx))
		if got := subjects(smtp); len(got) != 1 || !mentions(got, "resumed") {
			t.Errorf("the customer read %q", got)
		}
	})
}

func TestALateWarningComesAfterEarlierMailAndNamesTheRealDeadline(t *testing.T) {
	s := SQLite(t, "2026-04-01T00:00:00+08:00")
	smtp, runner := mailOutage(t, s, "2026-04-01T01:06:00+08:00")
	s.Advance("2026-04-17T09:00:00+08:00") // No mail is sent meanwhile. The release was due on the 16th.
	smtp.Down.Store(false)
	s.OK(runner.RunDue(s.Ctx))
	got := subjects(smtp)
	position := func(word string) int {
		return slices.IndexFunc(got, func(subject string) bool { return strings.Contains(subject, word) })
	}
	if position("suspended") < 0 || position("suspended") > position("Final warning") {
		t.Errorf("the customer read %q", got)
	}
	if l := find(t, smtp.Letters(), "acme@example.com", "Final warning"); !strings.Contains(l.Text, "18 April 2026, 09:00") {
		t.Errorf("the warning does not name a day after its arrival: %s", l.Text)
	}
	s.Advance("2026-04-18T08:59:00+08:00")
	s.WantState("stream", billing.Suspended)
	s.Advance("2026-04-18T09:00:00+08:00")
	s.WantState("stream", billing.Released)
}

func TestAWithdrawnWarningIsNotSent(t *testing.T) {
	s := SQLite(t, "2026-04-01T00:00:00+08:00")
	smtp, runner := mailOutage(t, s, "2026-04-01T00:30:00+08:00")
	s.Advance("2026-04-15T02:00:00+08:00")
	s.OK(runner.RunDue(s.Ctx))
	Must(s.Store.PostponeRelease(s.Ctx, "stream", Time("2026-05-01T00:00:00+08:00")))
	smtp.Down.Store(false)
	s.OK(runner.Advance(s.Ctx, Time("2026-04-15T03:00:00+08:00")))
	if got := subjects(smtp); !mentions(got, "suspended") || mentions(got, "Final warning") {
		t.Errorf("the customer read %q", got)
	}
}

func TestWorkersNeverShareARecipient(t *testing.T) {
	Each(t, "2026-04-01T00:00:00+08:00", func(t *testing.T, s *Shop) {
		s.OK(s.Store.RegisterServer(s.Ctx, system.ServerConfig{Mail: true}))
		s.Publish("flink")
		inDebt(s, "acme", billing.English, "stream")
		s.Advance("2026-04-01T01:05:00+08:00")
		var leased atomic.Int64
		s.OK(errors.Join(AtOnce(4, func(int) error {
			due, err := s.Store.LeaseDeliveries(s.Ctx, notice.Email, 1)
			leased.Add(int64(len(due)))
			return err
		})...))
		s.Want("several are waiting", strings.Contains(outbox(s, notice.Pending), " "), "true")
		s.Want("leased", leased.Load(), "1")
	})
}

// runChat is one run of the sender, as if the real seconds between two messages had passed.
func runChat(s *Shop, chat *notify.Chat) func(context.Context) error {
	return func(ctx context.Context) error {
		s.OK(s.Exec(`UPDATE channels SET not_before = 0`))
		return errors.Join(s.Work(ctx), Failure(chat.Deliver(ctx)))
	}
}

func TestAChatGroupHearsOfAFailedNoticeBeforeALaterOne(t *testing.T) {
	Each(t, "2026-04-01T00:00:00+08:00", func(t *testing.T, s *Shop) {
		var up atomic.Bool
		var read []string
		m, chat := mock(t, s, func(w http.ResponseWriter, _ *http.Request) {
			if !up.Load() {
				w.WriteHeader(http.StatusServiceUnavailable)
			}
		})
		suspend(s, notice.Slack)
		Must(s.Store.HoldResource(s.Ctx, billing.ResourceID("<!channel>&"+strings.Repeat("流", 70)), true))
		s.OK(s.Store.AdvanceClock(s.Ctx, Time("2026-04-01T02:00:00+08:00"), runChat(s, chat)))
		failed := len(m.heard["hooks.slack.com"])

		up.Store(true)
		s.TopUp("acme", "100") // Nine are resumed. The tenth stays suspended, so both its notices stand.
		for range 4 {
			s.OK(runChat(s, chat)(s.Ctx))
		}
		for _, request := range m.heard["hooks.slack.com"][failed:] {
			title, _, _ := strings.Cut(gjson.Get(request.body, "text").Str, "\n")
			read = append(read, title[strings.LastIndex(title, " ")+1:])
		}
		s.Want("the group read", read, "[suspended suspended resumed]")
	})
}
