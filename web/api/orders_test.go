package api

import (
	"fmt"
	"net/http"
	"strings"
	"sync"
	"testing"
)

func buy(id string, units int, rest string) string {
	return fmt.Sprintf(`{"id":%q,"account":"li","product":"maxcompute-cn","plan":"reserved","units":%d,"months":1%s}`, id, units, rest)
}

func (s *site) withBuyer(cash string) *site {
	s.Publish("maxcompute-cn")
	s.Customer("li", "CNY", cash)
	return s
}

func TestASubscriptionFromPurchaseToCancellation(t *testing.T) {
	each(t, func(_ *testing.T, s *site) {
		s.withBuyer("5000").run(
			call{"POST /subscriptions", buy("s1", 10, ""), 200, has{
				"id": `"O-000001"`, "kind": `"purchase"`, "amount": `"1500"`, "expires_at": `"2026-05-01T00:00:00+08:00"`,
			}},
			call{"POST /subscriptions", buy("s1", 10, ""), 409, has{"reasons.0.code": `"already_exists"`}},
			clockTo("2026-04-16T00:00:00+08:00"),
			call{"POST /subscriptions/s1/changes", `{"units":20}`, 200, has{"kind": `"upgrade"`, "amount": `"750"`, "working.changes.0.hours": "360", "working.hours": "360"}},
			clockTo("2026-04-21T00:00:00+08:00"),
			call{"POST /subscriptions/s1/changes", `{"units":10}`, 200, has{"kind": `"downgrade"`, "amount": `"-500"`, "expires_at": `"2026-05-01T00:00:00+08:00"`}},
			call{"POST /subscriptions/s1/changes", `{"units":9}`, 409, has{"reasons.0.code": `"below_minimum"`}},
			call{"PATCH /subscriptions/s1", `{"renewal":"auto","renewal_months":2}`, 200, has{"renewal": `"auto"`, "next_attempt": `"2026-04-22T08:00:00+08:00"`}},
			call{"PATCH /subscriptions/s1", `{"renewal":"manual"}`, 200, has{"next_attempt": "null"}},
			call{"POST /subscriptions/s1/reminders", "", 200, nil},
			call{"POST /accounts/li/reminders", "", 409, nil},
			call{"POST /subscriptions/s1/renewals", `{"months":1}`, 200, has{"kind": `"renewal"`, "amount": `"1500"`}},
			call{"GET /subscriptions/s1", "", 200, has{"state": `"active"`, "units": "10", "expires_at": `"2026-06-01T00:00:00+08:00"`, "renewal": `"manual"`}},
			call{"GET /subscriptions/s1", "", 200, has{"terms.#.unit_price": `["150","150"]`, "terms.1.start": `"2026-05-01T00:00:00+08:00"`}},
			call{"GET /accounts/li/notices", "", 200, has{
				"items.#.kind": `["expiry_reminder","renewed"]`, "items.1.order": `"O-000004"`, "items.1.time": `"2026-04-20T16:00:00Z"`, "items.1.amount": `"1500"`,
			}},
			call{"GET /subscriptions?account=li&expires_by=2026-05-15", "", 200, has{"items": "[]"}},
			// 240 hours of April at 1,500 for 720, and all of May.
			call{"POST /subscriptions/s1/cancellation?preview=true", "", 200, has{"id": "null", "amount": `"-2000"`}},
			call{"POST /subscriptions/s1/cancellation", `{"expected_amount":"-2000"}`, 200, has{"units": "0"}},
			call{"GET /subscriptions", "", 200, has{"items.#.state": `["expired"]`}},
			call{"GET /orders/O-000003", "", 200, has{"amount": `"-500"`, "working.refunds.#.hours": "[240]"}},
			call{"GET /accounts/li/orders", "", 200, has{"items.#.amount": `["1500","750","-500","1500","-2000"]`}},
			call{"GET /accounts/li", "", 200, has{"balance": `"3750"`}},
		)
	})
}

func TestAPreviewChangesNothingAndAMovedPriceIsRefused(t *testing.T) {
	each(t, func(_ *testing.T, s *site) {
		s.withBuyer("2000").run(
			call{"POST /accounts/li/top-ups", `{"amount":"400","kind":"credit"}`, 200, nil},
			call{"POST /subscriptions?preview=true", buy("s1", 10, ""), 200, has{"id": "null", "cash": `"1100"`, "credit": `"400"`, "shortfall": `"0"`}},
			call{"POST /subscriptions?preview=true", buy("s1", 20, ""), 200, has{"amount": `"3000"`, "shortfall": `"600"`}},
			call{"POST /subscriptions", buy("s1", 20, ""), 409, has{"reasons.0.code": `"insufficient_balance"`, "reasons.0.message": "~600"}},
			call{"POST /subscriptions", buy("s1", 10, `,"expected_amount":"1499.99"`), 409, has{"reasons.0.code": `"price_changed"`}},
			call{"POST /subscriptions", buy("s1", 10, `,"expected_amount":0`), 409, has{"reasons.0.code": `"price_changed"`}},
			call{"POST /subscriptions", buy("s1", 10, `,"expected_ammount":"1"`), 422, has{"errors.0.field": `"expected_ammount"`}},
			call{"POST /subscriptions?previw=true", buy("s1", 10, ""), 422, has{"errors.0.field": `"previw"`}},
			call{"POST /subscriptions?preview", buy("s1", 10, ""), 422, has{"errors.0.field": `"preview"`}},
			call{"POST /subscriptions?preview=yes", buy("s1", 10, ""), 422, has{"errors.0.field": `"preview"`}},
			call{"POST /subscriptions?preview=true;", buy("s1", 10, ""), 400, nil},
			call{"GET /subscriptions/s1", "", 404, nil},
			call{"GET /accounts/li", "", 200, has{"balance": `"2400"`}},
			call{"POST /subscriptions", buy("s1", 10, `,"expected_amount":1500.00,"auto_renew":true`), 200, has{"id": `"O-000001"`}},
			call{"POST /subscriptions/s1/changes?preview=true", `{"units":11}`, 200, has{"amount": `"150"`}},
			call{"POST /subscriptions/s1/renewals?preview=true", `{"months":2}`, 200, has{"expires_at": `"2026-07-01T00:00:00+08:00"`}},
			call{"GET /subscriptions/s1", "", 200, has{"units": "10", "expires_at": `"2026-05-01T00:00:00+08:00"`, "renewal": `"auto"`}},
			clockTo("2026-04-01T01:00:00+08:00"),
			call{"POST /subscriptions/s1/changes", `{"units":11,"expected_amount":"150"}`, 409, has{"reasons.0.code": `"price_changed"`}},
			call{"GET /accounts/li", "", 200, has{"balance": `"900"`}},
		)
	})
}

func TestAnIdempotencyKeyReplaysItsAnswer(t *testing.T) {
	each(t, func(t *testing.T, s *site) {
		s.withBuyer("10000").withProject().Send("p1", "request", "", `{"calls":2000}`)
		s.do(clockTo("2026-04-01T01:00:00Z"))
		for i, c := range []struct{ request, body, other string }{
			{"POST /accounts/li/top-ups", `{"amount":"5","kind":"cash"}`, `{"amount":"5","kind":"credit"}`},
			{"POST /accounts/li/payouts", `{"amount":"2"}`, `{"amount":"3"}`},
			{"POST /subscriptions", buy("s1", 10, ""), buy("s2", 10, "")},
			{"POST /subscriptions/s1/changes", `{"units":20}`, `{"units":30}`},
			{"POST /subscriptions/s1/renewals", `{"months":1}`, `{"months":2}`},
			{"POST /subscriptions/s1/cancellation", "", `{"expected_amount":"-1"}`},
			{"POST /bills/B-000001/corrections", `{"amount":"-0.5","reason":"outage"}`, `{"amount":"-0.4","reason":"outage"}`},
		} {
			key := fmt.Sprint("Idempotency-Key: k", i)
			answers := make([]answer, 4)
			var senders sync.WaitGroup
			for i := range answers {
				senders.Go(func() { answers[i] = s.send(c.request, strings.NewReader(c.body), key) })
			}
			senders.Wait()
			for _, got := range answers {
				if got.status != http.StatusOK || got.Raw != answers[0].Raw {
					t.Errorf("%s: status %d with\n%s\nafter\n%s", c.request, got.status, got.Raw, answers[0].Raw)
				}
			}
			s.do(call{c.request, c.other, 409, has{"reasons.0.code": `"idempotency_key_reused"`}}, key)
		}
		s.run(
			call{"GET /accounts/li/ledger", "", 200, has{"items.#.kind": `["top_up","top_up","payout","order","order","order","refund"]`}},
			call{"GET /accounts/acme", "", 200, has{"balance": `"99.5"`}},
		)
	})
}
