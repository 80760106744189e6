package admin_test

import (
	"fmt"
	"net/http"
	"testing"

	"meterbook/billing"
	"meterbook/jobs"
	"meterbook/jobs/notify/mailtest"
	"meterbook/store"
	"meterbook/store/accounting"
	"meterbook/store/metering"
	. "meterbook/store/storetest"
	"meterbook/store/system"
	"meterbook/web"
)

func TestTheDashboardKeepsCurrenciesAndMonthsApartAndNeverOverflows(t *testing.T) {
	Each(t, "2026-03-31T10:00:00Z", func(t *testing.T, s *Shop) {
		_, staff := consoleOf(s)
		staff.Get("/admin").Follow("Finish setting up").Want(http.StatusOK)
		s.Publish("maxcompute-cn")
		for i := range 10 { // Together they are beyond 64 bits of millionths.
			s.Customer(billing.AccountID(fmt.Sprint("big", i)), "USD", "1000000000000")
		}
		s.Resource("app", "big0", "api", "")
		s.Send("app", "request", "", `{"calls": 3500}`)
		s.Advance("2026-03-31T17:00:00Z") // April has begun in Shanghai.
		s.Customer("lanshan", "CNY", "2000")
		Must(s.Store.Purchase(s.Ctx, accounting.Purchase{ID: "cu", Account: "lanshan", Product: "maxcompute-cn", Plan: "reserved", Units: 10, Months: 1}))
		s.Advance("2026-04-02T00:00:00Z") // The last day of March is billed in April.
		buySeats(s, "seats", "big1", 2, false)
		staff.Get("/admin").Want(http.StatusOK,
			"USD 10 customers Revenue this month $98.00 $2.50 last month Monthly recurring revenue $98.00", "Prepaid cash held $9,999,999,999,899.50",
			"Example API $0.00 $2.50 $98.00 $100.50",
			"CNY 1 customer Revenue this month ¥1,500.00 ¥0.00 last month Monthly recurring revenue ¥1,500.00", "Prepaid cash held ¥500.00")
	})
}

func TestEventsExplainWhyUsageIsZero(t *testing.T) {
	Each(t, consoleStart, func(t *testing.T, s *Shop) {
		_, staff := consoleOf(s)
		s.Customer("acme", "USD", "100")
		s.Resource("app", "acme", "api", "")
		s.Resource("idle", "acme", "api", "")
		s.Advance("2026-04-04T12:00:00Z")
		reports := []metering.IncomingEvent{s.Event("app", "request", "", `{"status": 503}`), s.Event("app", "reqest", "", `{}`), s.Event("ap", "request", "", `{}`)}
		for i := range 60 {
			reports = append(reports, s.Event("app", "request", fmt.Sprintf("2026-04-0%dT10:00:00Z", 1+i%3), `{"calls": 7}`))
		}
		Must(s.Store.Ingest(s.Ctx, reports))

		events := staff.Get("/admin/events").Want(http.StatusOK, "ap · request", "7 calls")
		first := events.Press("Search", "q", "app").Want(http.StatusOK, "app · reqest", "Calls that fail on our side are free", "billed on 5 April 2026, 01:00")
		s.Want("its refusals", first.Find("article").Length(), "1")
		seen := map[string]bool{}
		for _, link := range first.Find(".when a").AddSelection(first.Follow("Next page").Find(".when a")).EachIter() {
			seen[link.AttrOr("href", "")] = true
		}
		s.Want("events on two pages", len(seen), "61")
		events.Press("Search", "q", "idle").Want(http.StatusOK, "No events have been rejected", "Nothing has been stored for it")
		events.Press("Search", "q", "e1").Follow("12:00:00").Want(http.StatusOK, "Void this record")
	})
}

func TestAFailedSettlementIsShownAndRetried(t *testing.T) {
	Each(t, consoleStart, func(t *testing.T, s *Shop) {
		site, staff := consoleOf(s)
		s.Customer("acme", "USD", "100")
		s.Resource("app", "acme", "api", "")
		s.Send("app", "request", "", `{"calls": 2000}`)
		s.Unchanged(func() { s.OK(site.Config.Jobs.RunDue(s.Ctx)) })
		s.OK(s.Exec(`UPDATE events SET data = '{"calls":"many"}'`))
		s.OK(s.Store.SkipClock(s.Ctx, Time("2026-04-02T01:00:00Z")))
		staff.Get("/admin/operations").Press("Run now Settlement").Want(http.StatusOK, "Failed", "acme · Example API · 1 April 2026", "event 1:")

		home := staff.Get("/admin").Want(http.StatusOK, "Billing failed for acme")
		s.Want("alerts left on the dashboard", home.Press("Mark all as read").Find(".feed").Length(), "0")
		s.OK(s.Exec(`UPDATE events SET data = '{"calls":2000}'`))
		home.Follow("1 period could not be billed").Press("Retry now").Want(http.StatusOK, "Periods that failed 0", "Done 1 item")
		s.WantBalance("acme", "99")

		for range 105 {
			s.OK(s.Store.RecordRun(s.Ctx, "settle", 0, store.Done{Count: 1}, ""))
		}
		s.Want("runs kept", len(Must(s.Store.Runs(s.Ctx, system.RunFilter{Job: "settle"}, billing.Paging{Limit: 500})).Items), "101")
		staff.Get("/admin/operations/runs?failed=on").Want(http.StatusOK, "settle api for acme", "billing.x@example.com")
	})
}

func TestVerifyFromThePageIsDoneByAnyServer(t *testing.T) {
	Each(t, consoleStart, func(t *testing.T, s *Shop) {
		_, staff := consoleOf(s)
		s.Customer("acme", "USD", "100")
		other := jobs.New(jobs.Config{Store: s.Store})
		verify := func(verdict ...string) {
			doubleClick(staff.Get("/admin/verify"), "Verify now").Want(http.StatusOK, "It starts in a few seconds")
			Must(other.RunNow(s.Ctx, "verify", ""))
			staff.Get("/admin/verify").Want(http.StatusOK, verdict...)
		}
		verify("Everything adds up", "Accounts 1 Bills 0 Ledger entries 1")
		s.OK(s.Exec(`UPDATE accounts SET cash = cash + 1`))
		verify("1 mismatch was found", "account acme: it shows 100.000001 cash")
		s.OK(s.Exec(`UPDATE accounts SET cash = cash - 1`))

		s.OK(s.Exec(`UPDATE settings SET value = '{"asked_at":"2020-01-01T00:00:00Z","seen_at":"2020-01-01T00:00:01Z","total":4,"accounts":3}' WHERE name = 'verification'`))
		staff.Get("/admin/verify").Want(http.StatusOK, "Checked 3 of 4 accounts")
		Must(other.RunNow(s.Ctx, "verify", "")) // Its server has long been silent.
		staff.Get("/admin/verify").Want(http.StatusOK, "Everything adds up")
	})
}

func TestTheOutboxRetriesAndSendsATestMail(t *testing.T) {
	Each(t, consoleStart, func(t *testing.T, s *Shop) {
		smtp := mailtest.Start(t)
		site, staff := consoleOf(s, func(c *web.Config) {
			c.Mailer = smtp.Mailer(s, c.PublicURL)
			c.Jobs = jobs.New(jobs.Config{Store: s.Store, Mailer: c.Mailer})
		})
		s.Customer("acme", "USD", "49")
		buySeats(s, "seats", "acme", 1, false)
		smtp.Down.Store(true)
		remind := func() { staff.Get("/admin/subscriptions/seats").Press("Send a reminder").Want(http.StatusOK) }
		remind()
		s.OK(site.Config.Jobs.Advance(s.Ctx, Time("2026-04-06T00:00:00Z")))
		remind()
		s.OK(site.Config.Jobs.RunDue(s.Ctx))
		outbox := staff.Get("/admin/outbox").Want(http.StatusOK, "subscription expires soon", "expires soon Pending", "acme@example.com After 1 attempt:",
			"expires soon Failed", "acme@example.com After 11 attempts:")
		outbox.Press("Send a test e-mail").Want(http.StatusUnprocessableEntity, "The e-mail was not sent")

		smtp.Down.Store(false)
		for i, retry := range []func(){
			func() { outbox.Press("Retry").Want(http.StatusOK) },
			func() { outbox.Press("Filter", "state", "failed").Press("Retry all").Want(http.StatusOK) },
		} {
			retry()
			staff.Get("/admin/operations").Press("Run now E-mail")
			s.Want("letters", len(smtp.Letters()), fmt.Sprint(i+1))
		}
		outbox.Press("Send a test e-mail", "to", "me@example.com").Want(http.StatusOK, "has accepted")
		s.Want("the test mail", smtp.Letters()[2].To+" "+smtp.Letters()[2].Subject, "me@example.com Test e-mail")
	})
}
