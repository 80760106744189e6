package admin_test

import (
	"bytes"
	"net/http"
	"strings"
	"testing"

	"meterbook/billing"
	"meterbook/jobs/pay/stripetest"
	"meterbook/web/internal/fixture"
	"meterbook/web/webtest"
)

func TestStripeIsSetUpInTheConsoleWhichNeverShowsItsSecrets(t *testing.T) {
	s, _ := fixture.StripeSite(t)
	owner, customer := s.SignIn(s.Admit("", billing.Owner)), s.SignIn(s.Admit("acme", billing.Owner))
	if words := customer.Get("/top-up").Want(http.StatusOK, "Bank transfer").Words(); strings.Contains(words, "card") {
		t.Errorf("without Stripe the page offers a card: %s", words)
	}
	form := owner.Get("/admin/payments").Want(http.StatusOK, "Not connected").Follow("Connect Stripe").Want(http.StatusOK, s.URL+"/webhooks/stripe")
	for _, p := range []*webtest.Page{
		form.Press("Test and save", "secret_key", "sk_live_fakeKey").Want(http.StatusUnprocessableEntity, "a sandbox accepts only test keys"),
		form.Press("Test and save", "secret_key", "sk_test_fakeKey").Want(http.StatusConflict, "Stripe rejected the request: Invalid API Key"),
		form.Press("Test and save", "secret_key", stripetest.Key).Want(http.StatusOK, "Test mode", "every webhook is rejected"),
		form.Press("Test and save", "signing_secret", stripetest.SigningSecret, "minimums", "usd 2").Want(http.StatusOK, "settings have been saved"),
		owner.Get(form.Path).Press("Test the connection").Want(http.StatusOK, "Stripe accepts the key"),
		customer.Get("/top-up").Want(http.StatusOK, "At least $2.00"),
		owner.Get(form.Path).Press("Disconnect").Want(http.StatusOK, "Not connected"),
		owner.Get("/admin/audit").Want(http.StatusOK, "Stripe"),
	} {
		if bytes.Contains(p.Body, []byte("fake")) {
			t.Errorf("%s shows a secret", p.Path)
		}
	}
	s.SignIn(s.Admit("", billing.Billing)).Get(form.Path).Want(http.StatusForbidden)
}
