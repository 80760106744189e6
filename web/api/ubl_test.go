package api

import (
	"strings"
	"testing"

	"meterbook/store/storetest"
)

func TestAnInvoiceAsUBLOnceItsDetailsAreThere(t *testing.T) {
	t.Parallel()
	s := serve(storetest.SQLite(t, "2026-04-30T12:00:00Z"))
	s.Publish("saas")
	s.Customer("acme", "USD", "100")
	s.run(
		call{"POST /subscriptions", `{"id":"s","account":"acme","product":"saas","plan":"team","units":3,"months":1}`, 200, nil},
		clockTo("2026-05-01T02:00:00Z"),
		call{"GET /invoices/INV-000002/ubl", "", 404, nil},
		call{"GET /invoices/INV-000001/ubl", "", 409, has{
			"reasons.0.code":    `"missing_detail"`,
			"reasons.#.subject": `["seller.name","seller.country","seller.tax_id","buyer.country"]`,
		}},
		call{"GET /accounts/acme/notices", "", 200, has{`items.#(kind=="invoice_issued").invoice`: `"INV-000001"`}},
		call{"PUT /seller", `{"name":"Cloud Co","country":"US","tax_id":"12-3456789"}`, 200, nil},
		call{"PATCH /accounts/acme", `{"country":"CA"}`, 200, nil},
	)
	file := string(s.send("GET /invoices/INV-000001/ubl?language=zh", strings.NewReader("")).body)
	for _, want := range []string{"<Invoice xmlns=", ">CA</cbc:IdentificationCode>", "<cbc:ID>FC</cbc:ID>", "团队版", ">36.00</cbc:TaxInclusiveAmount>"} {
		if !strings.Contains(file, want) {
			t.Errorf("the file lacks %s:\n%s", want, file)
		}
	}
}
