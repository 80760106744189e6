package api

import (
	"testing"

	"meterbook/store/storetest"
)

func TestTheSellerAndTheTaxRules(t *testing.T) {
	t.Parallel()
	s := serve(storetest.SQLite(t, april))
	says := func(part string) has { return has{"detail": "~" + part} }
	taxed := func(want string) has { return has{"[tax_rate,tax_category,use_tax_rules]": want} }
	const rules = `[{"countries":["DE"],"tax_rate":"19","tax_category":"standard"},` +
		`{"has_tax_id":true,"tax_rate":"0","tax_category":"reverse_charge"}]`
	s.run(
		call{"PUT /seller", `{"name":"Cloud","country":"de","tax_id":"DE1","bank_account":"DE89 3704 0044 0532 0130 00"}`, 200, nil},
		call{"PUT /seller", `{"name":"Cloud","country":"Germany"}`, 422, says(`unknown country "Germany"`)},
		call{"GET /seller", "", 200, has{"[country,bank_account]": `["DE","DE89370400440532013000"]`}},

		call{"GET /tax-rules", "", 200, has{"rules": `[]`}},
		call{"PUT /tax-rules", `{"rules":[{"countries":["DE"]}]}`, 422, says("rules[0].tax_rate is missing")},
		call{"PUT /tax-rules", `{"rules":[{"tax_rate":"5","tax_category":"exempt"}]}`, 422, says("rules[0].tax_rate must be 0")},
		call{"PUT /tax-rules", `{"rules":` + rules + `}`, 200, has{"rules": rules}},

		call{"POST /accounts", `{"id":"a","name":"A","email":"a@example.com","currency":"EUR","country":"DE","payment_days":30}`,
			200, has{"[country,payment_days,tax_rate]": `["DE",30,"19"]`}},
		call{"PATCH /accounts/a", `{"country":"FR","tax_id":"FR1"}`, 200, taxed(`["0","reverse_charge",true]`)},
		call{"PATCH /accounts/a", `{"tax_rate":"0"}`, 200, taxed(`["0","standard",false]`)},
		call{"PATCH /accounts/a", `{"tax_rate":"7","tax_category":"zero"}`, 422, says("tax_rate must be 0")},
		call{"PATCH /accounts/a", `{"tax_category":"exempt"}`, 200, taxed(`["0","exempt",false]`)},
		call{"PATCH /accounts/a", `{"use_tax_rules":true,"tax_rate":"7"}`, 422, says("use_tax_rules cannot be true")},
		call{"PATCH /accounts/a", `{"use_tax_rules":true,"country":"DE"}`, 200, taxed(`["19","standard",true]`)},
		call{"PATCH /accounts/a", `{"use_tax_rules":false}`, 200, taxed(`["19","standard",false]`)},
		call{"PATCH /accounts/a", `{"payment_days":366}`, 422, says("from 0 to 365")},
	)
}

func TestInvoicesAreListedByMonthAndStatus(t *testing.T) {
	t.Parallel()
	s := serve(storetest.SQLite(t, "2026-04-30T00:00:00+08:00"))
	s.Publish("maxcompute-cn")
	s.Customer("acme", "CNY", "0")
	one, none := has{"items.#.id": `["INV-000001"]`}, has{"items": `[]`}
	s.run(
		call{"PATCH /accounts/acme", `{"payment_days":7}`, 200, nil},
		call{"POST /subscriptions", `{"id":"s","account":"acme","product":"maxcompute-cn","plan":"reserved","units":10,"months":1}`, 200, nil},
		call{"GET /accounts/acme/usage", "", 200, has{"[available,unlimited]": `["-1500",true]`}},
		clockTo("2026-05-07T00:00:00+08:00"),
		call{"GET /invoices/INV-000001", "", 200, has{"[status,amount_due]": `["open","1500"]`, "due_at": "~2026-05-08T"}},
		call{"GET /invoices?month=2026-04&status=open", "", 200, one},
		call{"GET /invoices?month=2026-05", "", 200, none},
		call{"GET /invoices?month=April", "", 422, has{"detail": "~month must be a month like 2026-04"}},
		call{"GET /invoices?status=late", "", 422, nil},
		clockTo("2026-05-09T00:00:00+08:00"),
		call{"GET /accounts/acme/invoices?status=overdue", "", 200, one},
		call{"GET /accounts/acme", "", 200, has{"owed": `"1500"`}},
		call{"POST /accounts/acme/top-ups", `{"kind":"cash","amount":"1500"}`, 200, nil},
		call{"GET /invoices?status=overdue", "", 200, none},
		call{"GET /invoices?status=paid", "", 200, one},
	)
}
