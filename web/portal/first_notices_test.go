package portal_test

import (
	"net/http"
	"testing"
	"time"

	"meterbook/billing"
	"meterbook/store/accounting"
	. "meterbook/store/storetest"
	"meterbook/web/webtest"
)

func TestANewCustomerIsAskedForAFirstTopUpAndGetsNoForecastFromAnHour(t *testing.T) {
	t.Parallel()
	s := webtest.Serve(SQLite(t, "2026-04-01T00:00:00Z"))
	s.Publish("llm")
	s.Customer("acme", "USD", "0")
	s.Resource("app", "acme", "llm", "")
	v := s.SignIn(s.Admit("acme", billing.Owner))
	s.OK(s.Work(s.Ctx))
	s.TopUp("acme", "100")
	s.OK(s.Work(s.Ctx))
	notices := v.Get("/notices").Want(http.StatusOK, "top up to get started", "Top up to start using app.", "ready to use")
	wantNone(t, notices, "stopped", "again")

	s.Send("app", "completion", "", `{"model": "large", "input": 2000000, "output": 0}`)
	s.Advance("2026-04-01T02:00:00Z")
	v.Get("/").Want(http.StatusOK, "Forecast for the month $10.00 Usage under a day old is not projected")
}

func TestATrialsReminderAndACancellationsNoticeNameTheMoney(t *testing.T) {
	t.Parallel()
	s := webtest.Serve(SQLite(t, "2026-04-01T12:00:00Z"))
	s.Publish("saas")
	s.Customer("acme", "USD", "100")
	bought := Must(s.Store.Purchase(s.Ctx, accounting.Purchase{
		ID: "s", Account: "acme", Product: "saas", Plan: "pro", Units: 1, Trial: true, Auto: true,
	}))
	s.Advance(bought.After.ExpiresAt.Format(time.RFC3339))
	Must(s.Store.Cancel(s.Ctx, accounting.Cancellation{ID: "s"}))
	s.SignIn(s.Admit("acme", billing.Owner)).Get("/notices").Want(http.StatusOK,
		"trial ends soon", "It then renews automatically, for $20.00. We will charge that on",
		"subscription has been cancelled", "We refunded $20.00 for the unused time, and your balance is $100.00.")
}
