package api

import (
	"strings"
	"testing"

	"meterbook/store/storetest"
	"meterbook/web/webtest/pdftest"
)

func TestInvoicesAndPDFs(t *testing.T) {
	t.Parallel()
	s := serve(storetest.SQLite(t, april))
	s.Publish("maxcompute-cn")
	s.Customer("acme", "CNY", "2000")
	s.Resource("p1", "acme", "maxcompute-cn", "")
	s.Send("p1", "mapreduce", "", `{"core_seconds": 180000}`)
	s.run(
		call{"PATCH /accounts/acme", `{"tax_rate":"10","tax_id":"T-1","address":"1 Quay","language":"zh"}`, 200, has{"tax_id": `"T-1"`, "address": `"1 Quay"`}},
		call{"POST /subscriptions", `{"id":"s","account":"acme","product":"maxcompute-cn","plan":"reserved","units":10,"months":1}`, 200, nil},
		call{"GET /accounts/acme/invoices", "", 200, has{"items": `[]`}},
		clockTo("2026-05-01T12:00:00+08:00"),
		call{"GET /invoices", "", 200, has{"items.#.id": `["INV-000001"]`}},
		call{"GET /accounts/acme/invoices", "", 200, has{"items.0.period_start": `"` + april + `"`, "items.0.buyer.tax_id": `"T-1"`}},
		call{"GET /invoices/INV-000001", "", 200, has{
			"taxes": `[{"rate":"10","category":"standard","net":"1523","amount":"152.3"}]`, "total": `"1675.3"`, "opening_balance": `"0"`, "closing_balance": `"324.7"`,
			"movements": `[{"kind":"top_up","amount":"2000"}]`, "bills": `["B-000001"]`, "orders": `["O-000001"]`,
			"kind": `"invoice"`, "rounding": `"0"`, "lines.#.type": `["subscription","usage"]`, "lines.#.quantity": `["10","50"]`,
			"lines.#.unit_price": `["150","0.46"]`, "lines.#.net": `["1500","23"]`, "lines.0.plan": `"reserved"`, "lines.1.bill": `"B-000001"`,
		}},
		call{"GET /accounts/nobody/invoices", "", 404, nil},
		call{"GET /invoices/INV-000002/pdf", "", 404, nil},
		call{"GET /bills/B-000001/pdf?language=fr", "", 422, nil},
	)
	for path, want := range map[string]string{
		"/invoices/INV-000001/pdf": "月结单 INV-000001", "/bills/B-000001/pdf?language=en": "Bill B-000001 ¥25.30", "/orders/O-000001/pdf": "订单 O-000001 ¥1,650.00",
	} {
		pdftest.Want(t, s.send("GET "+path, strings.NewReader("")).body, want)
	}
}
