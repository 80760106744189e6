package api

import (
	"fmt"
	"testing"

	"meterbook/billing/book"
	"meterbook/store/storetest"
)

func sample(name string) string { return storetest.Must(book.Sample(name)).Source }

// request is an event of the starter book for p1.
func request(id, data string) string {
	return fmt.Sprintf(`{"specversion":"1.0","source":"app","id":%q,"type":"request","subject":"p1","data":%s}`, id, data)
}

func TestFromABookToACorrectedBill(t *testing.T) {
	each(t, func(_ *testing.T, s *site) {
		s.run(
			call{"POST /books", sample("starter"), 200, has{"product": `"api"`, "version": "1", "effective_at": "null"}},
			call{"POST /accounts", `{"id":"acme","name":"Acme","email":"ap@example.com","currency":"USD"}`, 200, has{"balance": `"0"`}},
			call{"POST /accounts/acme/top-ups", `{"amount":"200","kind":"cash"}`, 200, has{"balance": `"200"`}},
			call{"POST /accounts/acme/top-ups", `{"amount":20.5,"kind":"credit","expires_at":"2027-01-01T00:00:00Z"}`, 200, has{"kind": `"credit"`}},
			call{"GET /accounts/acme", "", 200, has{"balance": `"220.5"`, "cash": `"200"`, "credit": `"20.5"`, "overdue_since": "null"}},
			call{"POST /resources", `{"id":"p1","account":"acme","product":"api"}`, 200, has{"state": `"active"`, "plan": `"payg"`, "serve": "true"}},
			call{"POST /events", request("1", `{"calls":151000}`), 200, has{"accepted": "1", "duplicates": "0", "rejected": "[]"}},
			call{"POST /events", request("2", `{"calls":0,"bytes":"10737418240"}`), 200, has{"accepted": "1"}},
			call{"GET /accounts/acme/bills", "", 200, has{"items": "[]", "next": "null"}},
			call{"POST /clock", `{"now":"2026-04-01T01:00:00Z"}`, 200, has{"now": `"2026-04-01T01:00:00Z"`, "sandbox": "true"}},
			// 100,000 × 0.001 + 50,000 × 0.0005 after 1,000 free; 10 GB × 0.09.
			call{"GET /accounts/acme/bills", "", 200, has{
				"items.#": "1", "items.0.id": `"B-000001"`, "items.0.kind": `"usage"`, "items.0.status": `"paid"`, "items.0.total": `"125.9"`,
				"items.0.period_start": `"2026-03-31T00:00:00Z"`, "items.0.period_end": `"2026-04-01T00:00:00Z"`,
				"items.0.lines.0": `{"resource":"p1","charge":"calls","quantity":"151000","amount":"125"}`,
			}},
			call{"GET /accounts/acme/bills?from=2026-03-31T12:00:00Z&product=api", "", 200, has{"items.#": "1"}},
			call{"GET /accounts/acme/bills?to=2026-04-01", "", 200, has{"items.#": "1"}},
			call{"GET /accounts/acme/bills?from=2026-04-01", "", 200, has{"items.#": "0"}},
			call{"GET /accounts/acme/bills?status=unpaid", "", 200, has{"items.#": "0"}},
			call{"GET /bills/B-000001", "", 200, has{"lines.0.working.free": `"1000"`, "lines.0.working.slices.#.cost": `["100","25"]`}},
			call{"GET /bills/B-000001/records?resource=p1", "", 200, has{
				"items.#.id": `["1","2"]`, `items.1.contributions.#(charge=="transfer").cost`: `"0.9"`, "items.0.data": `{"calls":151000}`,
			}},
			call{"POST /events/voids?preview=true", `{"source":"app","id":"1","reason":""}`, 200, has{
				"effect.with": `"125.9"`, "effect.without": `"0.9"`, "effect.change": `"-125"`,
			}},
			call{"POST /events/voids", `{"source":"app","id":"2","reason":"sent by a load test"}`, 200, nil},
			clockTo("2026-04-01T02:00:00Z"),
			call{"GET /bills/B-000002", "", 200, has{"kind": `"adjustment"`, "adjusts": `"B-000001"`, "total": `"-0.9"`, "rerated.#.amount": `["125"]`}},
			call{"POST /bills/B-000001/corrections?preview=true", `{"amount":"-7"}`, 200, has{"id": `""`, "total": `"-7"`}},
			call{"POST /bills/B-000001/corrections", `{"amount":"-7"}`, 422, nil},
			call{"POST /bills/B-000001/corrections", `{"amount":"-25","reason":"outage"}`, 200, has{"total": `"-25"`, "reason": `"outage"`}},
			call{"POST /bills/B-000001/corrections", `{"amount":"-101","reason":"outage"}`, 409, has{"reasons.0.code": `"more_than_billed"`}},
			call{"POST /accounts/acme/payouts", `{"amount":"120.51"}`, 409, has{"reasons.0.code": `"not_enough_cash"`}},
			call{"POST /accounts/acme/payouts", `{"amount":"20"}`, 200, has{"balance": `"100.5"`}},
			call{"GET /accounts/acme/ledger", "", 200, has{"items.#.amount": `["200","20.5","-125.9","0.9","25","-20"]`, "items.2.bill": `"B-000001"`}},
			call{"GET /audit?account=acme&search=outage", "", 200, has{"items.#.actor": `["key backend"]`, "items.0.action": `"bill.correct"`}},
			call{"POST /accounts/acme/portal-links", "", 200, has{"url": "~https://billing.example.com/link/"}},
			call{"DELETE /resources/p1", "", 200, has{"state": `"released"`, "serve": "false", "why_not": `["released"]`}},
			call{"DELETE /resources/p1", "", 200, has{"state": `"released"`}},
		)
	})
}
