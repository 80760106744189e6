package web_test

import (
	"bytes"
	"net/http"
	"testing"
	"time"

	"meterbook/billing"
	"meterbook/jobs/pay/stripetest"
	"meterbook/web/internal/fixture"
	"meterbook/web/webtest"
)

func sendStripeEvent(s *webtest.Site, e stripetest.Event, secret string) int {
	stripe := s.Visitor()
	stripe.Header.Set("Stripe-Signature", e.Sign(secret, time.Now()))
	return stripe.Do(http.MethodPost, "/webhooks/stripe", "application/json", bytes.NewReader(e)).Status
}

func TestStripesWebhookIsAnsweredSoThatOnlyFailuresComeAgain(t *testing.T) {
	s, fake := fixture.StripeSite(t)
	fixture.ConnectStripe(s)
	fake.Pay(fixture.CheckoutURL(s.SignIn(s.Admit("acme", billing.Owner)).Get("/top-up").Press("Continue to Stripe", "pay", "10")))
	completed := fake.Events()[1]
	s.Want("a wrong signature", sendStripeEvent(s, completed, "whsec_other"), "400")
	s.Want("a body over the limit", sendStripeEvent(s, append(bytes.Repeat([]byte(" "), 1<<20), completed...), stripetest.SigningSecret), "400")
	s.Want("an event about something else", sendStripeEvent(s, []byte(`{"type": "invoice.paid", "data": {"object": {}}}`), stripetest.SigningSecret), "200")
	s.OK(s.Exec(`ALTER TABLE payment_entries RENAME TO elsewhere`))
	s.Want("a database that fails", sendStripeEvent(s, completed, stripetest.SigningSecret), "503")
	s.WantBalance("acme", "0")
	s.OK(s.Exec(`ALTER TABLE elsewhere RENAME TO payment_entries`))
	s.Want("the same again", sendStripeEvent(s, completed, stripetest.SigningSecret), "200")
	s.WantBalance("acme", "10")
}
