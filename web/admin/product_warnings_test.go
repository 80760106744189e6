package admin_test

import (
	"net/http"
	"testing"

	"meterbook/billing/book"
	. "meterbook/store/storetest"
)

const hourlyInCents = `{product: p, name: P, currency: USD, timezone: UTC, cycle: hour, events: {use: {n: number}},
  meters: {n: {event: use, aggregate: sum, value: n}}, charges: {use: {name: Compute, quantity: n, price: 0.0025}}}`

func TestTheConsoleWarnsBeforeAndAfterPublishing(t *testing.T) {
	t.Parallel()
	s := SQLite(t, consoleStart)
	_, staff := consoleOf(s)
	s.OK(s.Store.SaveDraft(s.Ctx, Must(book.Load([]byte(hourlyInCents))), ""))
	warning := []string{"small usage of Compute always free: up to $3.60 a month", "rounding: {places: 6}"}
	staff.Get("/admin/products/p/review").Want(http.StatusOK, warning...).
		Press("Publish version 1").Want(http.StatusOK, warning...).
		Follow("Edit the price book").Want(http.StatusOK)
}
