package portal_test

import (
	"net/http"
	"strings"
	"testing"
	"time"

	"meterbook/billing"
	"meterbook/billing/book"
	"meterbook/store/accounting"
	. "meterbook/store/storetest"
	"meterbook/web/webtest"
)

func TestPagesShowEachTermsOwnPrice(t *testing.T) {
	t.Parallel()
	const seats = `{product: seats, name: Seats, currency: USD, timezone: UTC, cycle: day,
		events: {work: {}}, meters: {work: {event: work, aggregate: count}}, charges: {work: {quantity: work, price: 1}},
		plans: {team: {charges: [], prepaid: {unit: seat, monthly: 30}}}, renewal: {months: [1]}}`
	s := SQLite(t, "2026-04-01T00:00:00Z")
	Must(s.Store.Publish(s.Ctx, Must(book.Load([]byte(seats))), time.Time{}))
	s.Customer("acme", "USD", "2000")
	Must(s.Store.Purchase(s.Ctx, accounting.Purchase{ID: "team", Account: "acme", Product: "seats", Plan: "team", Units: 10, Months: 1}))
	Must(s.Store.Publish(s.Ctx, Must(book.Load([]byte(strings.Replace(seats, "30", "60", 1)))), time.Time{}))
	s.Advance("2026-04-11T00:00:00Z")
	Must(s.Store.Renew(s.Ctx, accounting.Renewal{ID: "team", Months: 1}))
	order := Must(s.Store.Change(s.Ctx, accounting.Change{ID: "team", Units: new(int64(5))})).Order

	site := webtest.Serve(s)
	email := site.Admit("acme", billing.Owner)
	owner := site.SignIn(email)
	owner.Get("/subscriptions/team").Want(http.StatusOK, "$30.00 a month", "$60.00 a month")
	owner.Get("/orders/"+order.ID.String()).Want(http.StatusOK, "× $30.00 ÷ 720", "× $60.00 ÷ 720", "$100.00", "$290.00", "$390.00")
}
