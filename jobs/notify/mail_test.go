package notify_test

import (
	"net/url"
	"strings"
	"testing"
	"time"

	"meterbook/billing"
	"meterbook/billing/book"
	"meterbook/billing/notice"
	"meterbook/jobs"
	"meterbook/jobs/notify"
	"meterbook/jobs/notify/mailtest"
	"meterbook/store/accounting"
	. "meterbook/store/storetest"
)

func TestMain(m *testing.M) { Main(m) }

var portal = &url.URL{Scheme: "https", Host: "billing.example.com"}

// publishQuickRelease publishes flink with a release after 2 days of debt, since its own 15 take 360 hourly bills.
func publishQuickRelease(s *Shop) {
	source := strings.Replace(Must(book.Sample("flink")).Source, "suspend_after: 0h, release_after: 15d", "suspend_after: 0h, release_after: 2d", 1)
	Must(s.Store.Publish(s.Ctx, Must(book.Load([]byte(source))), time.Time{}))
}

// inDebt starts an idle workspace with no money. At 01:05 it is billed 0.18, and is overdue and suspended.
func inDebt(s *Shop, id billing.AccountID, language billing.Language, resource billing.ResourceID) {
	Must(s.Store.CreateAccount(s.Ctx, accounting.NewAccount{ID: id, Name: string(id), Email: billing.Email(id) + "@example.com", Currency: "USD", Language: language}))
	s.Resource(resource, id, "flink", "")
}

func find(t *testing.T, letters []mailtest.Letter, to, subject string) mailtest.Letter {
	t.Helper()
	var found []mailtest.Letter
	for _, l := range letters {
		if l.To == to && strings.Contains(l.Subject, subject) {
			found = append(found, l)
		}
	}
	if len(found) != 1 {
		t.Fatalf("%d letters to %s about %q, want one, among %+v", len(found), to, subject, letters)
	}
	return found[0]
}

func TestNoticesAreMailedOnceInTheReadersLanguage(t *testing.T) {
	Each(t, "2026-04-01T00:00:00+08:00", func(t *testing.T, s *Shop) {
		smtp := mailtest.Start(t)
		runner := jobs.New(jobs.Config{Store: s.Store, Mailer: smtp.Mailer(s, portal)})
		s.Publish("flink")
		inDebt(s, "acme", billing.English, `<b>stream</b>`)
		inDebt(s, "lanshan", billing.Chinese, "流")
		s.OK(runner.Advance(s.Ctx, Time("2026-04-01T01:30:00+08:00")))
		s.OK(runner.RunDue(s.Ctx))

		find(t, smtp.Letters(), "acme@example.com", "Your account is overdue by $0.18")
		find(t, smtp.Letters(), "lanshan@example.com", "账户已欠费 $0.18")
		l := find(t, smtp.Letters(), "acme@example.com", "service suspended")
		for _, want := range []string{"<b>stream</b>", "16 April 2026, 01:05 (UTC+8)", "https://billing.example.com/top-up"} {
			if !strings.Contains(l.Text, want) {
				t.Errorf("the text lacks %q: %s", want, l.Text)
			}
		}
		if !strings.Contains(l.HTML, "&lt;b&gt;stream") || strings.Contains(l.HTML, "<b>") {
			t.Errorf("a resource's name is not text in the HTML: %s", l.HTML)
		}
	})
}

func TestMailIsRetriedAndAReleaseWaitsForItsWarning(t *testing.T) {
	Each(t, "2026-04-01T00:00:00+08:00", func(t *testing.T, s *Shop) {
		smtp := mailtest.Start(t)
		runner := jobs.New(jobs.Config{Store: s.Store, Mailer: smtp.Mailer(s, portal)})
		publishQuickRelease(s)
		inDebt(s, "acme", billing.English, "stream")
		s.OK(runner.Advance(s.Ctx, Time("2026-04-02T01:00:00+08:00")))

		smtp.Down.Store(true)
		s.OK(runner.Advance(s.Ctx, Time("2026-04-03T03:00:00+08:00")))
		alerts := Must(s.Store.Notices(s.Ctx, "", billing.Paging{})).Items
		if state := Must(s.Store.Resource(s.Ctx, "stream")).State(); state != billing.Suspended || len(alerts) != 1 || alerts[0].Kind != notice.ReleaseHeld {
			t.Fatalf("past its release with the warning undelivered, the resource is %s and the staff have %+v", state, alerts)
		}

		smtp.Down.Store(false)
		s.OK(runner.Advance(s.Ctx, Time("2026-04-06T00:00:00+08:00")))
		if warning := find(t, smtp.Letters(), "acme@example.com", "Final warning"); !strings.Contains(warning.Text, "data will be lost") {
			t.Errorf("the warning does not say that the data will be lost: %s", warning.Text)
		}
		if state := Must(s.Store.Resource(s.Ctx, "stream")).State(); state != billing.Released {
			t.Errorf("a day after the warning arrived the resource is %s", state)
		}
	})
}

func TestBadMailSettingsAreRefusedWithoutRepeatingThePassword(t *testing.T) {
	for _, c := range []notify.MailConfig{
		{URL: "imap://me:hunter2@127.0.0.1", From: "a@example.com"},
		{URL: "smtp://me:hunter2@127.0.0.1:port", From: "a@example.com"},
		{URL: "smtp://me:hunter2@127.0.0.1", From: "nobody"},
	} {
		if _, err := notify.NewMailer(nil, c); err == nil || strings.Contains(err.Error(), "hunter2") {
			t.Errorf("%+v: %v", c, err)
		}
	}
}
