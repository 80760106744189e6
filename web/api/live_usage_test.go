package api

import (
	"fmt"
	"testing"

	"meterbook/billing"
	"meterbook/store/storetest"
)

// eachLive runs a test with the account acme, which has 10 dollars, and its resource app of a sample product.
func eachLive(t *testing.T, product billing.ProductID, test func(*site)) {
	t.Helper()
	storetest.Each(t, "2026-04-01T09:00:00Z", func(_ *testing.T, shop *storetest.Shop) {
		shop.Publish(string(product))
		shop.Customer("acme", "USD", "10")
		shop.Resource("app", "acme", product, "")
		test(serve(shop))
	})
}

// spendCents reports tokens of the small model, of which 10,000 cost a cent.
func (s *site) spendCents(cents int) {
	s.Send("app", "completion", "", fmt.Sprintf(`{"model": "small", "input": %d, "output": 0}`, cents*10_000))
}

func served(whyNot string) has {
	return has{"serve": fmt.Sprint(whyNot == "[]"), "why_not": whyNot, "state": `"active"`}
}

func TestServiceStopsAtTheLastCentAndResumesWithATopUp(t *testing.T) {
	eachLive(t, "llm", func(s *site) {
		s.do(call{"GET /accounts/acme/usage", "", 200, has{"unbilled": `"0"`, "available": `"10"`, "lines": "[]"}})
		s.spendCents(999)
		s.run(
			call{"GET /resources/app", "", 200, served("[]")},
			call{"GET /accounts/acme/usage", "", 200, has{
				"unbilled": `"9.99"`, "available": `"0.01"`, "lines.0.product": `"llm"`, "lines.0.resource": `"app"`,
				"lines.0.charge": `"input"`, "lines.0.by": `"small"`, "lines.0.quantity": `"9990000"`, "lines.0.amount": `"9.99"`,
			}},
		)
		s.spendCents(1)
		noFunds := served(`["no_funds"]`)
		s.run(
			call{"GET /resources/app", "", 200, noFunds},
			call{"PATCH /resources/app", `{"plan": "payg"}`, 200, noFunds},
			call{"POST /resources", `{"id": "new", "account": "acme", "product": "llm"}`, 200, noFunds},
			clockTo("2026-04-01T09:00:02Z"),
			call{"GET /resources", "", 200, has{"items.#.serve": "[false,false]"}},
			call{"GET /accounts/acme/notices", "", 200, has{
				"items.#.kind": `["blocked"]`, "items.0.cause": `"no_funds"`, "items.0.unbilled": `"10"`,
			}},
			call{"DELETE /resources/new", "", 200, has{"why_not": `["released"]`}},
			call{"POST /accounts/acme/top-ups", `{"amount": "1", "kind": "cash"}`, 200, nil},
			call{"GET /resources/app", "", 200, served("[]")},
			clockTo("2026-04-02T00:00:00Z"),
			call{"GET /accounts/acme/usage", "", 200, has{"balance": `"1"`, "unbilled": `"0"`, "available": `"1"`}},
			call{"GET /accounts/acme/notices", "", 200, has{
				`items.#(kind=="unblocked").balance`: `"11"`, `items.#(kind=="unblocked").currency`: `"USD"`,
			}},
			call{"GET /accounts/nobody/usage", "", 404, nil},
			call{"GET /resources/nothing/usage", "", 404, nil},
		)
	})
}

func TestAQuotaStopsServiceUntilAnUpgrade(t *testing.T) {
	eachLive(t, "saas", func(s *site) {
		s.do(call{"GET /resources/app/usage", "", 200, has{
			"quotas": `{"runs":{"used":"0","limit":"1000","resets_at":"2026-05-01T00:00:00Z"}}`, "included": "{}",
		}})
		s.Send("app", "run", "", `{"runs": 1000}`)
		s.TopUp("acme", "10")
		s.run(
			call{"GET /resources/app", "", 200, served(`["over_quota"]`)},
			clockTo("2026-04-01T10:00:00Z"),
			call{"GET /accounts/acme/notices", "", 200, has{
				"items.#.kind": `["quota_reached","blocked"]`, "items.0.meter": `"runs"`, "items.0.used": `"1000"`,
				"items.0.resets_at": `"2026-05-01T00:00:00Z"`, "items.0.expires_at": "",
			}},
			call{"POST /subscriptions", `{"id": "s", "account": "acme", "product": "saas", "plan": "pro", "units": 1, "months": 1}`, 200, nil},
			call{"PATCH /resources/app", `{"plan": "pro"}`, 200, served("[]")},
		)
		s.Send("app", "run", "", `{"runs": 12400}`)
		s.do(call{"GET /resources/app/usage", "", 200, has{
			"quotas": "{}", "included.runs.used": `"12400"`, "included.runs.limit": `"20000"`,
		}})
	})
}

func TestAPlansCreditIsReportedAndSendsNoNotice(t *testing.T) {
	eachLive(t, "llm", func(s *site) {
		s.TopUp("acme", "1000")
		s.run(
			call{"POST /subscriptions", `{"id": "s", "account": "acme", "product": "llm", "plan": "pro", "units": 1, "months": 1}`, 200, nil},
			call{"PATCH /resources/app", `{"plan": "pro"}`, 200, nil},
			call{"GET /resources/app/usage", "", 200, has{"credit.used": `"0"`, "credit.limit": `"30"`}},
		)
		s.spendCents(1200)
		s.run(
			clockTo("2026-04-01T12:00:00Z"),
			call{"GET /resources/app/usage", "", 200, has{"credit.used": `"12"`, "included": "{}"}},
		)
		s.spendCents(2000)
		s.run(
			call{"GET /resources/app/usage", "", 200, has{"credit.used": `"30"`}},
			call{"GET /accounts/acme/usage", "", 200, has{"unbilled": `"2"`}},
			clockTo("2026-04-01T12:01:00Z"),
			call{"GET /accounts/acme/notices", "", 200, has{"items": "[]"}},
		)
	})
}

func TestBudgetsAreSetListedAndRemoved(t *testing.T) {
	eachLive(t, "llm", func(s *site) {
		const set = "POST /accounts/acme/budgets"
		s.spendCents(400)
		s.run(
			call{set, `{"amount": "4", "percents": [100, 50], "alert_on_forecast": true}`, 200, has{
				"percents": "[50,100]", "stop": "false", "spent": `"4"`, "forecast": `"4"`, "resets_at": `"2026-05-01T00:00:00Z"`,
			}},
			call{"GET /resources/app", "", 200, served("[]")},
			call{set, `{"product": "llm", "amount": 4, "stop": true}`, 200, has{"product": `"llm"`, "percents": "[]"}},
			call{"GET /resources/app", "", 200, served(`["over_budget"]`)},
			call{set, `{"product": "llm", "amount": "4.01", "stop": true}`, 200, nil},
			call{"GET /resources/app", "", 200, served("[]")},
			call{set, `{"amount": "0"}`, 422, has{"detail": "~greater than zero"}},
			call{set, `{"amount": "1", "percents": [0]}`, 422, has{"detail": "~from 1 to 1000"}},
			call{set, `{"amount": "1", "product": "nothing"}`, 422, nil},
			call{"POST /accounts/nobody/budgets", `{"amount": "1"}`, 404, nil},
			call{"GET /accounts/acme/budgets", "", 200, has{"items.#.amount": `["4","4.01"]`}},
			call{"DELETE /accounts/acme/budgets?product=llm", "", 200, has{"items.#.amount": `["4"]`}},
			call{"DELETE /accounts/acme/budgets", "", 200, has{"items": "[]"}},
		)
	})
}
