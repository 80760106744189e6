// Package pay takes card payments through Stripe. Whatever Stripe sends is only
// a hint: the payment is then read from its API, so the order of events and
// their API version do not matter.
package pay

import (
	"context"
	"net/http"
	"time"

	"github.com/stripe/stripe-go/v85"

	"meterbook/billing/payment"
	"meterbook/store"
)

// StripeURL is the address of the real Stripe.
const StripeURL = stripe.APIURL

// tokenKey names the metadata that holds our token.
const tokenKey = "meterbook"

const requestTimeout = 20 * time.Second

var largestPages = stripe.ListParams{Limit: new(int64(100))}

// Stripe is the client for an installation's Stripe account, whose keys are in the database.
type Stripe struct {
	store    *store.Store
	backends *stripe.Backends
}

// New returns a client for the API at a URL. With an empty URL, nothing is ever sent.
func New(s *store.Store, url string) *Stripe {
	return &Stripe{store: s, backends: stripe.NewBackendsWithConfig(&stripe.BackendConfig{
		URL: &url, HTTPClient: &http.Client{Timeout: requestTimeout}, MaxNetworkRetries: new(int64(1)),
		EnableTelemetry: new(false),
		LeveledLogger:   &stripe.LeveledLogger{Level: stripe.LevelNull}, // It would quote Stripe's answers.
	})}
}

// client is a Stripe client with the current API key.
type client struct {
	store *store.Store
	api   *stripe.Client
}

func (s *Stripe) with(settings payment.Settings) client {
	return client{store: s.store, api: stripe.NewClient(string(settings.Key), stripe.WithBackends(s.backends))}
}

func (s *Stripe) client(ctx context.Context) (client, error) {
	settings, err := s.store.StripeSettings(ctx)
	return s.with(settings), err
}

// listAll reads every page of a list.
func listAll[T any](ctx context.Context, list *stripe.V1List[T]) (items []T, err error) {
	for item, err := range list.All(ctx) {
		if err != nil {
			return nil, sanitize(err)
		}
		items = append(items, item)
	}
	return items, nil
}

func metadataOf(token payment.Token) map[string]string {
	return map[string]string{tokenKey: string(token)}
}

// idempotent returns parameters that make Stripe do a request at most once, for as long as it remembers the token.
func idempotent(token payment.Token) stripe.Params {
	return stripe.Params{IdempotencyKey: new(string(token))}
}
