package web_test

import (
	"bytes"
	"net/http"
	"strings"
	"testing"
	"time"

	"meterbook/billing"
	"meterbook/billing/payment"
	"meterbook/jobs"
	"meterbook/jobs/pay/stripetest"
	"meterbook/store/storetest"
	"meterbook/web"
	"meterbook/web/webtest"
)

// stripeSite has an account acme, and a fake Stripe that it is not yet connected to.
func stripeSite(t *testing.T) (*webtest.Site, *stripetest.Fake) {
	t.Parallel()
	shop, fake := storetest.SQLite(t, webtest.DemoTime), stripetest.Start(t)
	shop.Customer("acme", "USD", "0")
	return webtest.Serve(shop, func(c *web.Config) { c.Jobs = jobs.New(jobs.Config{Store: shop.Store, StripeURL: fake.URL}) }), fake
}

func connectStripe(s *webtest.Site) {
	s.OK(s.Store.ConnectStripe(s.Ctx, payment.Settings{Key: stripetest.Key, SigningSecret: stripetest.SigningSecret}))
}

func sendStripeEvent(s *webtest.Site, e stripetest.Event, secret string) int {
	stripe := s.Visitor()
	stripe.Header.Set("Stripe-Signature", e.Sign(secret, time.Now()))
	return stripe.Do(http.MethodPost, "/webhooks/stripe", "application/json", bytes.NewReader(e)).Status
}

func checkoutAddress(p *webtest.Page) string {
	return strings.TrimPrefix(p.Want(http.StatusOK, "On to Stripe").Header.Get("Refresh"), "0; url=")
}

func TestStripeIsSetUpInTheConsoleWhichNeverShowsItsSecrets(t *testing.T) {
	s, _ := stripeSite(t)
	owner, customer := s.SignIn(s.Admit("", billing.Owner)), s.SignIn(s.Admit("acme", billing.Owner))
	if words := customer.Get("/top-up").Want(http.StatusOK, "Bank transfer").Words(); strings.Contains(words, "card") {
		t.Errorf("without Stripe the page offers a card: %s", words)
	}
	form := owner.Get("/admin/payments").Want(http.StatusOK, "Not connected").Follow("Connect Stripe").Want(http.StatusOK, s.URL+"/webhooks/stripe")
	for _, p := range []*webtest.Page{
		form.Press("Test and save", "secret_key", "sk_live_fakeKey").Want(http.StatusUnprocessableEntity, "a sandbox takes only a test key"),
		form.Press("Test and save", "secret_key", "sk_test_fakeKey").Want(http.StatusConflict, "Stripe refused: Invalid API Key"),
		form.Press("Test and save", "secret_key", stripetest.Key).Want(http.StatusOK, "Test mode", "every webhook is refused"),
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

func TestACustomerPaysByCardAndTheStaffRefundsIt(t *testing.T) {
	s, fake := stripeSite(t)
	connectStripe(s)
	customer := s.SignIn(s.Admit("acme", billing.Owner))
	form := customer.Get("/top-up?amount=12.341&next=/buy")
	s.Want("the suggestion", form.Find("[name=pay]").AttrOr("value", ""), "12.35")
	form.Press("Continue to Stripe", "pay", "0.10").Want(http.StatusUnprocessableEntity, "Amount must be from 0.5")
	address := checkoutAddress(form.Press("Continue to Stripe", "pay", "1,000", "save", "on"))
	customer.Get("/top-up/payments/P-000001").Want(http.StatusOK, "has not confirmed it yet")
	back := customer.Get(strings.TrimPrefix(fake.Pay(address), s.URL)).Want(http.StatusOK, "added to your balance", "Balance now $1,000.00")
	s.Want("the way on", back.Find("main a.primary").AttrOr("href", ""), "/buy")

	card := customer.Get("/top-up").Want(http.StatusOK, "Visa •••• 4242", "04/2031")
	card.Press("Top up automatically", "below", "20", "add", "0").Want(http.StatusUnprocessableEntity, "Amount to add must be above zero")
	card.Press("Top up automatically", "below", "20", "add", "50").Want(http.StatusOK, "charged $50.00 whenever the balance is under $20.00").
		Press("Switch off").Want(http.StatusOK, "It is off").
		Press("Remove the card").Want(http.StatusOK, "There is none").
		Press("Save a card").Want(http.StatusUnprocessableEntity, "Tick the box")

	refund := s.SignIn(s.Admit("", billing.Billing)).Get("/admin/payments").Follow("P-000001")
	refund.Press("Refund to the card", "amount", "1001").Want(http.StatusUnprocessableEntity, "must be from 0.01 to 1000")
	for range 2 {
		refund.Press("Refund to the card", "amount", "300").Want(http.StatusOK, "Stripe has accepted the refund", "Part refunded", "$700.00")
	}
	customer.Get("/notices").Want(http.StatusOK, "We have received $1,000.00", "A card has been saved", "$300.00 is being refunded")

	s.Customer("other", "USD", "0")
	s.SignIn(s.Admit("other", billing.Owner)).Get("/top-up/payments/P-000001").Want(http.StatusNotFound)
}

func TestStripesWebhookIsAnsweredSoThatOnlyFailuresComeAgain(t *testing.T) {
	s, fake := stripeSite(t)
	connectStripe(s)
	fake.Pay(checkoutAddress(s.SignIn(s.Admit("acme", billing.Owner)).Get("/top-up").Press("Continue to Stripe", "pay", "10")))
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

// The fake is on another port, so the content policy counts it as another site.
func TestChromiumGoesToCheckoutAndBackUnderTheContentPolicy(t *testing.T) {
	s, _ := stripeSite(t)
	connectStripe(s)
	b := s.Browser()
	b.SignIn(s.Admit("acme", billing.Owner))
	b.Open("/top-up")
	b.Type("pay", "25")
	b.Click("Continue to Stripe")
	b.Click("Pay at the fake")
	b.Sees("added to your balance", "$25.00")
}
