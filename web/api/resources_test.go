package api

import (
	"fmt"
	"net/url"
	"strings"
	"testing"
)

func TestLimitsFeaturesAndEveryReason(t *testing.T) {
	each(t, func(_ *testing.T, s *site) {
		s.Publish("azure-scheduler", "schedulerx")
		s.Customer("acme", "USD", "100")
		const collection = `"account":"acme","product":"azure-scheduler"`
		s.run(
			call{"POST /resources", `{"id":"c1",` + collection + `,"plan":"free"}`, 200, has{"limits": `{"jobs":5,"outbound_auth":false,"runs_per_hour":1}`}},
			call{"POST /resources", `{"id":"c2",` + collection + `,"attributes":{"jobs":"6","runs_per_hour":60,"outbound_auth":true}}`, 200, has{
				"attributes": `{"jobs":6,"outbound_auth":true,"runs_per_hour":60}`,
			}},
			call{"PATCH /resources/c2", `{"plan":"free"}`, 409, has{"reasons.#": "4", "reasons.0.subject": `"jobs"`, "reasons.3.code": `"max_resources"`}},
			call{"PATCH /resources/c2", `{"attributes":{"jobs":51}}`, 409, has{"reasons.#.code": `["over_limit"]`}},
			call{"PATCH /accounts/acme", `{"raised_limits":[{"product":"azure-scheduler","plan":"standard","name":"jobs","value":80}]}`, 200, nil},
			call{"PATCH /accounts/acme", `{"name":"Acme Ltd"}`, 200, has{"raised_limits.#.value": `["80"]`}},
			call{"PATCH /resources/c2", `{"attributes":{"jobs":51}}`, 200, has{"limits.jobs": "80", "attributes.jobs": "51", "attributes.runs_per_hour": "60"}},
			call{"PATCH /accounts/acme", `{"raised_limits":[]}`, 200, has{"raised_limits": "[]"}},
			call{"PATCH /resources/c2", `{"plan":"p20"}`, 200, has{"plan": `"p20"`, "limits.jobs": "1000"}},
			call{"POST /resources", `{"id":"app","account":"acme","product":"schedulerx"}`, 200, has{
				"features.logging": "false", "features.job_history": "30", "features.api": `"job_management"`, "features.alert_channels": `["dingtalk","email"]`,
			}},
			call{"GET /resources?product=azure-scheduler", "", 200, has{"items.#.id": `["c1","c2"]`}},
		)
	})
}

func TestWhyAResourceIsNotServed(t *testing.T) {
	each(t, func(_ *testing.T, s *site) {
		s.withBuyer("0").Resource("p1", "li", "maxcompute-cn", "")
		s.Send("p1", "mapreduce", "", `{"core_seconds":180000}`) // 50 core-hours cost 23.
		s.run(
			clockTo("2026-04-04T00:00:00+08:00"),
			call{"GET /accounts?overdue=true", "", 200, has{"items.#.owed": `["23"]`, "items.0.overdue_since": "~2026-04-01T"}},
			call{"GET /resources/p1", "", 200, has{"state": `"suspended"`, "serve": "false", "why_not": `["overdue"]`, "release_at": "~2026-04-16T"}},
			call{"POST /resources/p1/postponements", `{"until":"2026-06-01T00:00:00Z"}`, 200, has{"release_at": `"2026-06-01T00:00:00Z"`}},
			call{"POST /resources/p1/suspension", "", 200, has{"why_not": `["overdue","admin"]`}},
			call{"PATCH /accounts/li", `{"credit_limit":"30","threshold":5,"discount":"12.5","tax_rate":6}`, 200, has{
				"overdue_since": "null", "credit_limit": `"30"`, "threshold": `"5"`, "discount": `"12.5"`, "tax_rate": `"6"`, "name": `"li"`,
			}},
			call{"GET /resources?state=suspended", "", 200, has{"items.#.why_not": `[["admin"]]`}},
			call{"GET /resources?state=active", "", 200, has{"items": "[]"}},
			call{"DELETE /resources/p1/suspension", "", 200, has{"serve": "true", "why_not": "[]", "release_at": "null"}},
			call{"GET /resources?state=suspended", "", 200, has{"items": "[]"}},
			call{"GET /resources?state=active", "", 200, has{"items.#.id": `["p1"]`}},
		)
	})
}

func TestAnyIDWorksInAPath(t *testing.T) {
	each(t, func(_ *testing.T, s *site) {
		for _, id := range []string{"a/b", "a%2Fb", "50% off", "客户", "a+b@example.com", "a/bills", "x?y#z"} {
			path := "/accounts/" + url.PathEscape(id)
			s.run(
				call{"POST /accounts", fmt.Sprintf(`{"id":%q,"name":"N","email":"n@example.com","currency":"USD"}`, id), 200, nil},
				call{"GET " + path, "", 200, has{"id": `"` + id + `"`}},
				call{"POST " + path + "/top-ups", `{"amount":"1","kind":"cash"}`, 200, has{"account": `"` + id + `"`, "balance": `"1"`}},
			)
		}
	})
}

func TestListsArePaged(t *testing.T) {
	each(t, func(_ *testing.T, s *site) {
		s.Customer("acme", "USD", "0")
		for range 101 {
			s.TopUp("acme", "1")
		}
		const ledger = "GET /accounts/acme/ledger"
		first := s.do(call{ledger, "", 200, has{"items.#": "100", "items.0.balance": `"1"`, "items.99.balance": `"100"`}})
		newest := s.do(call{ledger + "?order=newest&limit=2", "", 200, has{"items.#.balance": `["101","100"]`}})
		s.run(
			call{ledger + "?after=" + first.Get("next").Str, "", 200, has{"items.#.balance": `["101"]`, "next": "null"}},
			call{ledger + "?order=newest&limit=1&after=" + newest.Get("next").Str, "", 200, has{"items.#.balance": `["99"]`}},
			call{ledger + "?limit=101", "", 200, has{"items.#": "101", "next": "null"}},
			call{ledger + "?limit=1000", "", 200, has{"items.#": "101"}},
			call{ledger + "?limit=1001", "", 422, has{"errors.0.field": `"limit"`}},
			call{ledger + "?after=nonsense", "", 422, has{"errors.0.field": `"after"`}},
		)
	})
}

func TestALaterBookTakesEffectWhenAsked(t *testing.T) {
	each(t, func(_ *testing.T, s *site) {
		s.Publish("starter")
		dearer := strings.Replace(sample("starter"), "monthly: 49", "monthly: 59", 1)
		s.do(call{"POST /books?effective=2026-04-03T08:00:00+08:00", dearer, 200, has{"version": "2", "effective_at": `"2026-04-03T00:00:00Z"`}},
			"Content-Type: application/yaml")
		s.run(
			call{"POST /books?effective=2026-03-01", dearer, 409, has{"reasons.0.code": `"bad_effective_date"`}},
			call{"GET /books", "", 200, has{"items.#.version": "[1]", "items.0.plans.#.prepaid": "[false,true]"}},
			call{"GET /books/api/versions", "", 200, has{"items.#.version": "[1,2]"}},
			call{"GET /books/api", "", 200, has{"yaml": "~monthly: 49"}},
			call{"GET /books/api?version=2", "", 200, has{"yaml": "~monthly: 59"}},
			call{"GET /books/api?version=3", "", 404, nil},
			clockTo("2026-04-03T00:00:00Z"),
			call{"GET /books/api", "", 200, has{"version": "2"}},
		)
	})
}

func TestEstimates(t *testing.T) {
	each(t, func(_ *testing.T, s *site) {
		s.Publish("maxcompute-cn", "schedulerx", "azure-scheduler")
		const maxcompute = "POST /books/maxcompute-cn/estimates"
		s.run(
			call{"GET /books/maxcompute-cn/calculator", "", 200, has{
				`inputs.#(id=="stored").kind`: `"bytes"`, `inputs.#(id=="compression").[default,min,max]`: `["5","1","1000"]`, `inputs.#(id=="keywords")`: "",
			}},
			call{"GET /books/schedulerx/calculator", "", 200, has{`inputs.#(id=="distributed").per_row`: "true", "max_rows": "20"}},
			call{maxcompute, `{"inputs":{"stored":"250 TB","days":1,"queries":0,"jobs":0,"downloaded":0}}`, 200, has{
				"currency": `"CNY"`, "plans.0.total": `"383.116"`, "plans.0.headline": `"383.12"`, "plans.0.lines.0.working.exact": `"383.1168"`,
				"plans.1.prepaid.unit_price": `"150"`, "values.compressed": "54975581388800",
			}},
			call{"POST /books/azure-scheduler/estimates", `{"inputs":{"collections":101}}`, 200, has{
				"plans.#(cheapest==true).plan": `"p10"`, `plans.#(plan=="standard").exceeded.#.code`: `["max_resources"]`,
			}},
			call{maxcompute, `{"inputs":{"stored":-1,"storred":"1"}}`, 422, has{"errors.#.field": `["inputs.storred","inputs.stored"]`}},
			call{maxcompute, `{"inputs":{"days":1e999999999}}`, 422, has{"errors.#.field": `["inputs.days"]`}},
			call{"POST /books/nothing/estimates", "{}", 404, nil},
		)
	})
}
