package api

import (
	"testing"
	"time"

	"meterbook/billing/book"
	"meterbook/store/storetest"
)

func TestAResourceThatBeganEarlier(t *testing.T) {
	t.Parallel()
	s := serve(storetest.SQLite(t, "2026-04-10T00:00:00Z"))
	storetest.Must(s.Store.Publish(s.Ctx, storetest.Must(book.Load([]byte(`{product: vm, name: VM, currency: USD, timezone: UTC, cycle: day,
	  meters: {hours: {aggregate: hours}}, charges: {time: {quantity: hours, price: 1}}}`))), time.Time{}))
	s.Customer("acme", "USD", "100")
	const created, earlier = `{"id":"a","account":"acme","product":"vm","created_at":"2026-04-09T20:00:00Z"}`, `{"created_at":"2026-04-08T23:00:00Z"`
	s.run(
		call{"POST /resources?preview=true", created, 200, has{"back_billing.total": `"4"`}},
		call{"GET /resources/a", "", 404, nil},
		call{"POST /resources", created, 200, has{"created_at": `"2026-04-09T20:00:00Z"`, "back_billing.lines.0.quantity": `"4"`}},
		call{"PATCH /resources/a?preview=true", earlier + `}`, 200, has{
			"created_at": `"2026-04-09T20:00:00Z"`, "back_billing.total": `"21"`, "back_billing.periods.#.after": `["1","24"]`,
		}},
		call{"PATCH /resources/a?preview=true", `{"plan":"default"}`, 422, nil},
		call{"PATCH /resources/a", earlier + `}`, 422, nil},
		call{"PATCH /resources/a", earlier + `,"reason":"r","plan":"default"}`, 422, nil},
		call{"PATCH /resources/a", `{"created_at":"2026-04-09T21:00:00Z","reason":"r"}`, 422, nil},
		call{"PATCH /resources/a", earlier + `,"reason":"it ran before"}`, 200, has{"created_at": `"2026-04-08T23:00:00Z"`}},
		clockTo("2026-04-10T01:00:00Z"),
		call{"GET /accounts/acme", "", 200, has{"balance": `"75"`}},
	)
}
