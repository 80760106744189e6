package notify_test

import (
	"io"
	"net/http"
	"net/http/httptest"
	"testing"

	standardwebhooks "github.com/standard-webhooks/standard-webhooks/libraries/go"

	"meterbook/billing"
	"meterbook/billing/webhook"
	"meterbook/jobs/notify"
	. "meterbook/store/storetest"
)

func TestBothSecretsVerifyUntilTheOldOneIsExpired(t *testing.T) {
	Each(t, "2026-04-01T00:00:00Z", func(t *testing.T, s *Shop) {
		requests := make(chan heard, 1)
		server := httptest.NewServer(http.HandlerFunc(func(_ http.ResponseWriter, r *http.Request) {
			requests <- heard{r, string(Must(io.ReadAll(r.Body)))}
		}))
		defer server.Close()
		old := Must(s.Store.AddEndpoint(s.Ctx, server.URL, webhook.Types))
		verifies := func(secret billing.Secret) bool {
			s.OK(s.Store.PingEndpoint(s.Ctx, old.ID))
			Must((&notify.Webhooks{Store: s.Store}).Deliver(s.Ctx))
			r := <-requests
			return Must(standardwebhooks.NewWebhook(string(secret))).Verify([]byte(r.body), r.Header) == nil
		}

		rotated := Must(s.Store.RotateEndpointSecret(s.Ctx, old.ID))
		s.Want("the old secret in the overlap", verifies(old.Secret), "true")
		s.Want("the new secret in the overlap", verifies(rotated.Secret), "true")
		s.OK(s.Store.ExpireOldEndpointSecrets(s.Ctx, old.ID))
		s.Want("the old secret afterwards", verifies(old.Secret), "false")
		s.Want("the new secret afterwards", verifies(rotated.Secret), "true")
	})
}
