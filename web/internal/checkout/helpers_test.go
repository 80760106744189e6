package checkout_test

import (
	"bytes"
	"net/http"
	"regexp"
	"strings"
	"testing"
	"time"

	"meterbook/billing"
	"meterbook/billing/book"
	"meterbook/billing/subscription"
	"meterbook/jobs"
	"meterbook/jobs/notify/mailtest"
	"meterbook/jobs/pay"
	"meterbook/jobs/pay/stripetest"
	"meterbook/store/accounting"
	. "meterbook/store/storetest"
	"meterbook/web"
	"meterbook/web/internal/fixture"
	"meterbook/web/webtest"
)

const (
	april = "2026-04-01T00:00:00Z"
	ok    = http.StatusOK
)

// shop sells the saas and llm samples, takes cards, and lets anyone register.
type shop struct {
	*webtest.Site
	stripe *stripetest.Fake
	smtp   *mailtest.Server
}

func openShop(t *testing.T, s *Shop) shop {
	sh := shop{stripe: stripetest.Start(t), smtp: mailtest.Start(t)}
	s.Publish("saas", "llm")
	s.OK(s.Store.SetRegistration(s.Ctx, true))
	sh.Site = webtest.Serve(s, func(c *web.Config) {
		c.Jobs = jobs.New(jobs.Config{Store: s.Store, StripeURL: sh.stripe.URL})
		c.Mailer = sh.smtp.Mailer(s, c.PublicURL)
	})
	fixture.ConnectStripe(sh.Site)
	return sh
}

func newShop(t *testing.T) shop {
	t.Parallel()
	return openShop(t, SQLite(t, april))
}

// customer adds acme with some cash and the workspace app on Free, and signs its owner in.
func (s shop) customer(cash string) *webtest.Visitor {
	s.Customer("acme", "USD", cash)
	s.Resource("app", "acme", "saas", "free")
	return s.SignIn(s.Admit("acme", billing.Owner))
}

func (s shop) mailedLink() string {
	Must(s.Config.Mailer.DeliverLinks(s.Ctx))
	letters := s.smtp.Letters()
	return regexp.MustCompile(`/register/\w+`).FindString(letters[len(letters)-1].Text)
}

// pay pays on Stripe's page, and returns the path that it sends the customer to.
func (s shop) pay(leaving *webtest.Page) string {
	s.T.Helper()
	return strings.TrimPrefix(s.stripe.Pay(fixture.CheckoutURL(leaving)), s.URL)
}

// sendWebhooks delivers each of Stripe's events several times at once.
func (s shop) sendWebhooks(times int) {
	s.T.Helper()
	events := s.stripe.Events()
	for _, err := range AtOnce(times*len(events), func(i int) error {
		e := events[i%len(events)]
		request := Must(http.NewRequestWithContext(s.Ctx, http.MethodPost, s.URL+pay.WebhookPath, bytes.NewReader(e)))
		request.Header.Set("Stripe-Signature", e.Sign(stripetest.SigningSecret, time.Now()))
		response, err := http.DefaultClient.Do(request)
		if err != nil {
			return err
		}
		s.Want("the webhook's answer", response.StatusCode/100, "2")
		return response.Body.Close()
	}) {
		s.OK(err)
	}
}

func (s shop) subscriptions() []subscription.Subscription {
	return Must(s.Store.Subscriptions(s.Ctx, accounting.SubscriptionFilter{}, billing.Paging{})).Items
}

// wantPlans checks the plans of all subscriptions, and after a bar those of all resources.
func (s shop) wantPlans(want string) {
	s.T.Helper()
	var plans []string
	for _, sub := range s.subscriptions() {
		plans = append(plans, string(sub.Plan))
	}
	plans = append(plans, "|")
	for _, r := range Must(s.Store.Resources(s.Ctx, accounting.ResourceFilter{}, billing.Paging{})).Items {
		plans = append(plans, string(r.Plan))
	}
	s.Want("the plans", strings.Join(plans, " "), want)
}

// republish publishes a sample with a part of it replaced, and moves on to the day on which that applies.
func (s shop) republish(sample, old, replacement string) {
	source, _, _ := strings.Cut(Must(book.Sample(sample)).Source, "\nexamples:")
	const tomorrow = "2026-04-02T00:00:00Z"
	Must(s.Store.Publish(s.Ctx, Must(book.Load([]byte(strings.Replace(source, old, replacement, 1)))), Time(tomorrow)))
	s.Advance(tomorrow)
}
