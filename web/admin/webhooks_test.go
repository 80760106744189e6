package admin_test

import (
	"bytes"
	"net/http"
	"net/http/httptest"
	"testing"

	"meterbook/billing"
	"meterbook/web/internal/fixture"
)

func TestAnEndpointIsSetUpAndTestedInTheConsole(t *testing.T) {
	site, _ := fixture.Warehouse(t, "0")
	service := httptest.NewServer(http.HandlerFunc(func(http.ResponseWriter, *http.Request) {}))
	defer service.Close()
	form := site.SignIn(site.Admit("", billing.Owner)).Get("/admin/webhooks")
	form.Press("Add an endpoint", "url", "ftp://example.com").Want(http.StatusUnprocessableEntity, "Endpoint URL must be a URL like")
	created := form.Press("Add an endpoint", "url", service.URL+"/hooks?token=in-the-query").Want(http.StatusOK, "whsec_")
	log := created.Follow("I have copied it").Press("Send a test").Want(http.StatusOK, "ping Delivered")
	if bytes.Contains(log.Body, []byte(created.Find("pre").Text())) || bytes.Contains(log.Body, []byte("in-the-query")) {
		t.Error("a secret is shown again")
	}
	rotated := log.Press("Rotate the secret").Want(http.StatusOK, "whsec_", "1 old secret also signs")
	if rotated.Find("pre").Text() == created.Find("pre").Text() {
		t.Error("the secret is the same after its rotation")
	}
	if expired := rotated.Follow("I have copied it").Press("Expire old secrets now"); bytes.Contains(expired.Body, []byte("also signs")) {
		t.Error("the old secret still signs")
	}
	log.Press("Send again").Want(http.StatusOK, "ping Pending").Press("Pause").Press("Remove").Want(http.StatusOK, "No endpoints")
}
