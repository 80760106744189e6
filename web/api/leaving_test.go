package api

import (
	"archive/zip"
	"bytes"
	"testing"

	"meterbook/store/storetest"
)

func TestLeavingAndReusingAnID(t *testing.T) {
	t.Parallel()
	s := serve(storetest.SQLite(t, april))
	s.Publish("maxcompute-cn")
	s.Customer("acme", "CNY", "5")
	s.Resource("p1", "acme", "maxcompute-cn", "")
	const why, test = `{"reason":"asked"}`, "/accounts/a%2Fb%201%25"
	const resource = `{"id":"p1","product":"maxcompute-cn",`
	s.run(
		call{"POST /accounts", `{"id":"a/b 1%","name":"Test","email":"test@example.com","currency":"CNY"}`, 200, nil},
		call{"POST /accounts/acme/closure?preview=true", "", 200, has{"obstacles.#.code": `["resources_running","cash_left"]`}},
		call{"POST /accounts/acme/closure", why, 409, has{"reasons.1.code": `"cash_left"`}},
		call{"DELETE /resources/p1", "", 200, nil},
		call{"POST /resources", resource + `"account":"acme"}`, 409, has{"reasons.0.code": `"already_exists"`}},
		call{"POST /resources", resource + `"account":"acme","reuse_id":true}`, 422, nil},
		call{"POST /resources", resource + `"account":"acme","reuse_id":true,"reason":"a slip"}`, 200, has{"state": `"active"`}},
		call{"DELETE /resources/p1", "", 200, nil},
		call{"POST /resources?preview=true", resource + `"account":"a/b 1%"}`, 200, nil},
		call{"GET /resources/p1", "", 200, has{"account": `"acme"`}},
		call{"POST /resources", resource + `"account":"a/b 1%"}`, 200, has{"serve": `true`}},
		call{"GET /resources?account=acme", "", 200, has{"items.#.retired_id": `["p1~1","p1~2"]`}},

		call{"POST /accounts/acme/payouts", `{"amount":"5"}`, 200, nil},
		call{"POST /accounts/acme/closure", `{}`, 422, nil},
		call{"POST /accounts/acme/closure", why, 200, has{"account.closed_at": "~2026", "settlement.invoiced": `["0"]`}},
		call{"POST /accounts/acme/top-ups", `{"amount":"5","kind":"cash"}`, 409, has{"reasons.0.code": `"account_closed"`}},
		call{"DELETE /accounts/acme/closure?reason=back", "", 200, has{"account.closed_at": `null`}},
		call{"POST /accounts/acme/erasure", why, 409, has{"reasons.0.code": `"not_closed"`}},
		call{"POST /accounts/acme/closure", why, 200, nil},
		call{"POST /accounts/acme/erasure?preview=true", "", 200, has{"records.invoices": `1`, "account.name": `"acme"`}},
		call{"POST /accounts/acme/erasure", why, 200, has{"account.name": `"[erased]"`, "files_cleared": `true`}},
	)
	for _, account := range []string{"/accounts/acme", test} {
		got := s.send("GET "+account+"/export", nil)
		if _, err := zip.NewReader(bytes.NewReader(got.body), int64(len(got.body))); err != nil {
			t.Errorf("the export of %s, with status %d: %v", account, got.status, err)
		}
	}
	s.run(
		call{"DELETE /accounts/acme?reason=test", "", 409, has{"reasons.0.code": `"account_has_history"`}},
		call{"DELETE " + test + "?preview=true", "", 200, has{"records.resources": `1`, "obstacles": `[]`}},
		call{"DELETE " + test + "?reason=test", "", 200, nil},
		call{"GET " + test + "/export", "", 404, nil},
		call{"GET /audit?search=account.delete", "", 200, has{"items.#.subject": `["a/b 1%"]`}},
	)
}
