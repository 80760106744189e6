package api

import (
	"net/http"
	"regexp"
	"strings"
	"testing"

	"meterbook/store/storetest"
)

func TestNoOperationIgnoresAFieldOfItsBody(t *testing.T) {
	t.Parallel()
	s := serve(storetest.SQLite(t, april)).withProject()
	for _, o := range new(server).operations() {
		// Events, books and logos are not parsed as such a body, and have tests of their own.
		if o.rule.ingests || o.id == "publishBook" || o.id == "setLogo" || strings.HasPrefix(o.route, http.MethodGet) {
			continue
		}
		got := s.send(regexp.MustCompile(`\{\w+\}`).ReplaceAllString(o.route, "p1"), strings.NewReader(`{"surprise": 1}`))
		if got.status != http.StatusUnprocessableEntity || !strings.Contains(got.Raw, "surprise is not known") {
			t.Errorf("%s answers %d: %.200s", o.route, got.status, got.Raw)
		}
	}
	s.run(
		call{"POST /accounts/acme/portal-links", `{"role": "billing"}`, 422, has{"errors.0.field": `"role"`}},
		call{"POST /accounts/acme/portal-links", `{"role": ""}`, 422, has{"errors.0.field": `"role"`}},
		call{"POST /accounts/acme/portal-links?role=viewer", ``, 422, has{"errors.0.field": `"role"`}},
		call{"POST /accounts/acme/portal-links", `role=viewer`, 400, nil},
		call{"POST /resources/p1/suspension", `until=tomorrow`, 422, has{"errors.0.field": `"body"`}},
		call{"POST /resources/p1/suspension", ` {} `, 200, has{"state": `"suspended"`}},
	)
}
