package api

import (
	"strings"
	"testing"
	"time"

	"meterbook/billing"
	"meterbook/billing/book"
	"meterbook/store/storetest"
)

func TestACorrectedEditionIsPreviewedPublishedAndFollowed(t *testing.T) {
	t.Parallel()
	s := serve(storetest.SQLite(t, "2026-04-01T00:00:00Z"))
	const wrong = `{product: p, name: P, currency: USD, timezone: UTC, cycle: day, events: {use: {n: number}},
		meters: {n: {event: use, aggregate: sum, value: n}}, charges: {use: {quantity: n, price: 10}}}`
	right := strings.Replace(wrong, "price: 10", "price: 1", 1)
	storetest.Must(s.Store.Publish(s.Ctx, storetest.Must(book.Load([]byte(wrong))), time.Time{}))
	for _, id := range []string{"acme", "bolt"} {
		s.Customer(billing.AccountID(id), "USD", "100")
		s.Resource(billing.ResourceID(id), billing.AccountID(id), "p", "")
		s.Send(billing.ResourceID(id), "use", "", `{"n": 3}`)
	}
	s.Advance("2026-04-02T12:00:00Z")
	for _, c := range []call{
		{"POST /books?preview=true", right, 422, has{"errors.0.field": `"replaces"`}},
		{"POST /books?replaces=1", right, 422, has{"errors.0.field": `"reason"`}},
		{"POST /books?replaces=2&reason=typo", right, 422, has{"errors.0.field": `"replaces"`}},
		{"POST /books?replaces=1&reason=typo&effective=2026-05-01", right, 422, has{"errors.0.field": `"effective"`}},
		{"POST /books?replaces=1&preview=true", right, 200, has{
			"preview.accounts.#.account": `["acme","bolt"]`, "preview.change": `"-54"`, "preview.next": "", "preview.not_rerated": "",
			"preview.accounts.0.lines": `[{"charge":"use","billed":"30","corrected":"3","change":"-27"}]`,
		}},
		{"POST /books?replaces=1&reason=typo&after=acme", right, 422, has{"errors.0.field": `"preview"`}},
		{"POST /books?replaces=1&preview=true&after=acme", right, 200, has{"preview.accounts.#.account": `["bolt"]`}},
		{"POST /books?replaces=1&reason=typo", right, 200, has{"version": "2", "replaces": "1", "effective_at": "null"}},
		{"POST /books?replaces=1&reason=again", wrong, 409, has{"reasons.0.code": `"version_replaced"`}},
	} {
		s.do(c, "Content-Type: application/yaml")
	}
	s.run(
		call{"GET /books/p/reratings", "", 200, has{"items.0.accounts": "2", "items.0.done": "0", "items.0.finished_at": "null"}},
		clockTo("2026-04-02T12:00:01Z"),
		call{"GET /books/p/reratings", "", 200, has{"items.0.done": "2", "items.0.refunded": `{"accounts":2,"amount":"-54"}`}},
		call{"GET /books/p/versions", "", 200, has{"items.0.replaced_by": "2", "items.1.reason": `"typo"`}},
		call{"GET /accounts/acme/bills", "", 200, has{"items.#.rerated_by": "[2]", "items.#.reason": `["typo"]`}},
		call{"GET /books/none/reratings", "", 404, nil},
	)
}
