package api

import (
	"testing"
	"time"

	"meterbook/billing/book"
	"meterbook/store/storetest"
)

func TestLinesHaveTheirValueAndTheirMonth(t *testing.T) {
	t.Parallel()
	s := serve(storetest.SQLite(t, "2026-04-29T00:00:00Z"))
	storetest.Must(s.Store.Publish(s.Ctx, storetest.Must(book.Load([]byte(`
product: shop
name: Shop
currency: USD
timezone: UTC
cycle: day
events: {use: {model: text, n: number}}
dimensions: {model: {a/b: {rates: {in: 5}}, small: {rates: {in: 1}}}}
meters: {n: {event: use, aggregate: sum, value: n}}
charges:
  tokens: {quantity: n, by: model, per: 100, price: in}
  fee: {quantity: n, each: {percent: 1, flat: 0.3}}
  pooled: {quantity: n, accumulate: true, price: 0.01}
plans: {p: {charges: [tokens, fee, pooled], included: {pooled: 1500}, credit: {amount: 30}}}
`))), time.Time{}))
	s.Customer("acme", "USD", "100")
	s.Resource("a", "acme", "shop", "")
	s.Send("a", "use", "", `{"model": "a/b", "n": 200}`)
	s.Send("a", "use", "", `{"model": "small", "n": 100}`)
	s.Advance("2026-05-02T00:00:00Z")
	s.run(
		call{"GET /bills/B-000001", "", 200, has{
			"lines.#.charge":                  `["fee","pooled","tokens","tokens","included_credit"]`,
			"lines.#.by":                      `["a/b","small"]`,
			"lines.#.amount":                  `["3.6","2","10","1","-2"]`,
			"lines.0.working.each":            `{"percent":"1","flat":"0.3"}`,
			"lines.0.working.readings.0.fees": `"3.6"`,
			"lines.1.working.earned":          `[{"plan":"p","amount":"1500","units":1,"hours":"48","full_hours":"720","total":"100"}]`,
			"lines.1.working.included":        `"100"`,
			"lines.1.working.month":           `{"start":"2026-04-01T00:00:00Z","end":"2026-05-01T00:00:00Z","quantity":"300","amount":"2","billed":"0"}`,
			"lines.2.working.slices.0.per":    `"100"`,
			"lines.4.working.allowance":       `"2"`,
			"lines.4.working.month.quantity":  `"16.6"`,
			"lines.4.working.month.uncovered": ``,
		}},
		call{"GET /bills/B-000001/records?resource=a&charge=tokens&by=a%2Fb", "", 200, has{
			"items.#": "1", "items.0.contributions.0.by": `"a/b"`, "items.0.contributions.#.cost": `["10","2.3","1.333333333333"]`,
		}},
		call{"GET /bills/B-000001/records?resource=a&charge=pooled&month=2026-04-01T00:00:00Z", "", 200, has{"items.#": "2"}},
		call{"GET /bills/B-000001/records?resource=a&charge=pooled&month=2026-03-01T00:00:00Z", "", 200, has{"items.#": "0"}},
		call{"GET /bills/B-000001/records?resource=a&by=small", "", 422, nil},
		call{"GET /bills/B-000001/records?resource=a&charge=other", "", 404, nil},
		call{"GET /invoices/INV-000001", "", 200, has{"lines.#.by": `["a/b","small"]`, "lines.#.net": `["10","1","3.6","2","-2"]`}},
	)
}
